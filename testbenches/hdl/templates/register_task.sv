
  // Writes a register without the bus: write_register("PHASEA", 17), or write_register(12, 17).
  task write_register(input [231:0] name_or_address, input integer value);
    if (^value === 1'bx) value = -1;
    if (name_or_address < 256) send_write($sformatf("%0d", name_or_address), value);
    else send_write($sformatf("%0s", name_or_address), value);
  endtask
