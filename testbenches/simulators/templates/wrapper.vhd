library ieee;
use ieee.std_logic_1164.all;

-- The C interface, design_interface.h. Its 64-bit picoseconds pass as the bare numbers of type time.
package afesim_design is
  procedure set_word(word, bits, unknown, floating : integer);
  attribute foreign of set_word : procedure is "VHPIDIRECT libafesim_hdl.so afesim_design_set";
  impure function advance(time_ps : time) return time;
  attribute foreign of advance : function is "VHPIDIRECT libafesim_hdl.so afesim_design_advance";
  impure function next_change return integer;
  attribute foreign of next_change : function is "VHPIDIRECT libafesim_hdl.so afesim_design_next_change";
  impure function plane_of(word, plane : integer) return integer;
  attribute foreign of plane_of : function is "VHPIDIRECT libafesim_hdl.so afesim_design_plane";
  impure function is_clock(word : integer) return integer;
  attribute foreign of is_clock : function is "VHPIDIRECT libafesim_hdl.so afesim_design_is_clock";

  procedure send(word : integer; bits : std_ulogic_vector);
  impure function received(word, width : integer) return std_ulogic_vector;
  -- Data follow their clock through any number of its copies.
  impure function lag(word : integer) return time;
end package;

package body afesim_design is
  procedure set_word(word, bits, unknown, floating : integer) is begin end;
  impure function advance(time_ps : time) return time is begin return 0 fs; end;
  impure function next_change return integer is begin return 0; end;
  impure function plane_of(word, plane : integer) return integer is begin return 0; end;
  impure function is_clock(word : integer) return integer is begin return 0; end;

  type weight_table is array (0 to 31) of integer;
  function powers_of_two return weight_table is
    variable all_of_them : weight_table := (others => integer'low);
  begin
    for i in 0 to 30 loop
      all_of_them(i) := 2 ** i;
    end loop;
    return all_of_them;
  end;
  constant weights : weight_table := powers_of_two;

  procedure send(word : integer; bits : std_ulogic_vector) is
    variable high, unknown, floating : integer := 0;
  begin
    for i in bits'range loop
      case bits(i) is
        when '0' | 'L' => null;
        when '1' | 'H' => high := high + weights(i - bits'low);
        when 'Z' => floating := floating + weights(i - bits'low);
        when others => unknown := unknown + weights(i - bits'low);
      end case;
    end loop;
    set_word(word, high, unknown, floating);
  end;

  impure function received(word, width : integer) return std_ulogic_vector is
    constant levels : std_ulogic_vector(0 to 2) := "1XZ";
    variable result : std_ulogic_vector(width - 1 downto 0) := (others => '0');
    variable left   : integer;
  begin
    for plane in levels'range loop
      left := plane_of(word, plane);
      for i in result'range loop
        exit when left = 0;
        if left < 0 or (i < 31 and left >= weights(i)) then
          result(i) := levels(plane);
          left := left - weights(i);
        end if;
      end loop;
    end loop;
    return result;
  end;

  impure function lag(word : integer) return time is
  begin
    return (1 - is_clock(word)) * boolean'pos(now > 0 fs) * 1 fs;
  end;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use work.afesim_design.all;

entity afesim_top is
end entity;

architecture board of afesim_top is
  -- The board starts once the first levels have reached its inputs.
  constant first_round : natural := 16;
  signal round, wake : natural := 0;
{signals}begin
  round <= round + 1 when round < first_round;
{pull_ups}
  dut : entity work.{top}{generics}
    port map ({ports});

  process (round, wake{outputs})
    variable due   : time;
    variable wakes : natural := 0;  -- a new value cancels the wake that is still to come
  begin
    if round = first_round then
{sends}      due := advance(now / 1000);
      if due < 0 fs then
        std.env.finish;
      elsif due < time'high / 1000 then
        wakes := (wakes + 1) mod 2 ** 30;
        wake <= wakes after due * 1000 - now;
      end if;
    end if;
    loop
      case next_change is
{receives}        when others => exit;
      end case;
    end loop;
  end process;
end architecture;
