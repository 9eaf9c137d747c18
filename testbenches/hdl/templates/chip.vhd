
library ieee;
use ieee.std_logic_1164.all;
use work.afesim.all;
use work.afesim_c.all;

-- @SUMMARY@
entity afesim_@PART@ is
  generic (SET : string := ""; SCENARIO : string := "");
  port (
@PORTS@
    registers : in register_port := (0, (others => NUL), 0));  -- for write_register
end entity;

architecture shell of afesim_@PART@ is
  constant id : integer :=
    afesim_add_chip(c(afesim_@PART@'path_name), c("@PART@"), c(SCENARIO), c(SET), precision);
  -- The chips start once the first levels have reached their inputs.
  constant first_round : natural := 16;
  signal round : natural := 0;
  signal inputs_moved, wake : natural := 0;
@SIGNALS@
begin
  round <= round + 1 when round < first_round;
@LATE_OUTPUTS@
  copy_inputs : process (round, registers, @LOGIC_INPUTS@, @ANALOG_INPUTS@)
    variable writes : natural := 0;
    variable unused : time;
  begin
@COPY_INPUTS@
    if registers.writes /= writes then
      writes := registers.writes;
      writes_taken.add;
      afesim_write_register(id, c(registers.name), registers.value);
    end if;
    if round = first_round then
      unused := advance(id);
      inputs_moved <= 1 - inputs_moved;
    end if;
  end process;

  copy_outputs : process (inputs_moved, wake)
    variable delay : time;
    variable pin   : integer;
    variable wakes : natural := 0;  -- a new value cancels the wake that is still to come
  begin
    if round = first_round then
      delay := advance(id);
      if delay /= time'high then
        wakes := (wakes + 1) mod 2 ** 30;
        wake <= wakes after delay;
      end if;
    end if;
    loop
      pin := afesim_next_change(id);
      case pin is
@COPY_OUTPUTS@
        when others => exit;
      end case;
    end loop;
  end process;
end architecture;
