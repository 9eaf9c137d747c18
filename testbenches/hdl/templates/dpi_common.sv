  import "DPI-C" function void afesim_finish();
  final afesim_finish();

  // The module's unit is 1 ps, unless an option of the simulator overrides it.
  localparam real PS = $rtoi(1us + 0.5) / 1.0e6;
  function automatic longint now_ps();
    return PS == 1.0 ? $time : longint'($realtime / PS);
  endfunction

  // afesim has printed the cause.
  task automatic fail();
    afesim_finish();
`ifdef VERILATOR
    // Its $fatal would abort, and leave a core dump.
    $c("Verilated::runFlushCallbacks(); Verilated::runExitCallbacks(); std::exit(1);");
`else
    $fatal(1, "afesim cannot go on");
`endif
  endtask
