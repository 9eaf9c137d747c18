-- The chips of afesim, and its picture checker, through GHDL's VHPIDIRECT. See docs/hdl.md.

library ieee;
use ieee.std_logic_1164.all;
use ieee.math_real.all;

-- The C interface, afesim/hdl.h. Its 64-bit picoseconds pass as the bare numbers of type time.
package afesim_c is
  subtype c_text is string(1 to 16384);
  constant precision    : integer := -integer(log10(real(time'pos(1 sec))));
  constant ticks_per_ps : integer := integer(realmax(10.0 ** (-12 - precision), 1.0));
  -- At GHDL's usual 1 fs, the data follow their clock through any number of its copies.
  constant data_lag : time := time'val(boolean'pos(ticks_per_ps > 1));

@FOREIGN_DECLARATIONS@
  function c(text : string) return c_text;
  function level_of(pin : std_ulogic) return integer;
  function number_of(bits : std_ulogic_vector) return integer;
  impure function levels_of(chip, pin, width : integer) return std_ulogic_vector;
  -- Returns how long it is until the chip must advance again.
  impure function advance(chip : integer) return time;
  procedure require(goes_on : boolean);

  type counter is protected
    procedure add;
    impure function count return natural;
  end protected;
  shared variable writes_taken : counter;
end package;

package body afesim_c is
@FOREIGN_BODIES@
  function c(text : string) return c_text is
    variable ended : c_text := (others => NUL);
  begin
    assert text'length < c_text'length report "afesim: a generic is too long; use a scenario file" severity failure;
    ended(1 to text'length) := text;
    return ended;
  end function;

  type counter is protected body
    variable so_far : natural := 0;
    procedure add is
    begin
      so_far := so_far + 1;
    end procedure;
    impure function count return natural is
    begin
      return so_far;
    end function;
  end protected body;

  type level_table is array (std_ulogic) of integer;
  constant levels : level_table := ('0' | 'L' => 0, '1' | 'H' => 1, 'Z' => 2, others => 3);

  function level_of(pin : std_ulogic) return integer is
  begin
    return levels(pin);
  end function;

  -- It is -1 if a bit is unknown. Only the lowest 30 bits count.
  function number_of(bits : std_ulogic_vector) return integer is
    variable number : integer := 0;
  begin
    for i in bits'range loop
      if levels(bits(i)) > 1 then
        return -1;
      end if;
      if number >= 2 ** 29 then
        number := number - 2 ** 29;
      end if;
      number := 2 * number + levels(bits(i));
    end loop;
    return number;
  end function;

  impure function levels_of(chip, pin, width : integer) return std_ulogic_vector is
    variable bits     : integer := afesim_bits(chip, pin);
    variable unknown  : integer := afesim_unknown_bits(chip, pin);
    variable floating : integer := afesim_floating_bits(chip, pin);
    variable weight   : integer := 2 ** (width - 1);
    variable result   : std_ulogic_vector(width - 1 downto 0);
  begin
    for i in result'range loop
      result(i) := '0';
      if bits >= weight then
        result(i) := '1';
        bits := bits - weight;
      end if;
      if unknown >= weight then
        result(i) := 'X';
        unknown := unknown - weight;
      end if;
      if floating >= weight then
        result(i) := 'Z';
        floating := floating - weight;
      end if;
      weight := weight / 2;
    end loop;
    return result;
  end function;

  impure function advance(chip : integer) return time is
    constant due : time := afesim_advance(chip, now / ticks_per_ps);
  begin
    require(due >= 0 sec);
    if due >= time'high / ticks_per_ps then
      return time'high;
    end if;
    return due * ticks_per_ps - now;
  end function;

  procedure require(goes_on : boolean) is
  begin
    assert goes_on report "afesim cannot go on; the cause is above" severity failure;
  end procedure;
end package body;

-- What a testbench uses besides the entities.
package afesim is
  type register_port is record
    writes : natural;
    name   : string(1 to 16);
    value  : integer;
  end record;

  -- Writes a register without the bus, through the signal on a chip's port `registers`.
  procedure write_register(signal chip : inout register_port; name : string; value : integer);
  procedure write_register(signal chip : inout register_port; address : natural; value : integer);
end package;

use work.afesim_c.all;

package body afesim is
  procedure write_register(signal chip : inout register_port; name : string; value : integer) is
    constant padded : string(1 to name'length + 16) := name & (1 to 16 => NUL);
    constant before : natural := writes_taken.count;
  begin
    chip <= (chip.writes + 1, padded(1 to 16), value);
    for delta in 1 to 8 loop
      wait for 0 sec;
      if writes_taken.count /= before then
        return;
      end if;
    end loop;
    report "afesim: write_register: no chip has this signal on its port `registers`" severity failure;
  end procedure;

  procedure write_register(signal chip : inout register_port; address : natural; value : integer) is
  begin
    write_register(chip, integer'image(address), value);
  end procedure;
end package body;
