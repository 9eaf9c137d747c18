-- Chips of every part, without a scenario. It prints what it sees, as pins.sv does.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;
use work.afesim.all;

entity tb is
end entity;

architecture board of tb is
  signal clk, oe_n, clp, init : std_logic := '0';
  signal oe, late_reset, never_reset, sda : std_logic;
  signal scl : std_logic := '1';
  signal video, ofd_v : real := 1.0;
  signal both, second_b, quick_d, quick_b, taken, quick_taken : std_logic_vector(7 downto 0);
  signal copies : std_logic_vector(3 downto 0);
  signal d : std_logic_vector(9 downto 0);
  signal violations, plain_violations, quick_violations : natural;
  signal straps, camera_registers, clocked_registers : register_port;

  procedure print(text : string) is
  begin
    write(output, text & LF);
  end procedure;
  function code(bits : std_logic_vector) return string is
  begin
    return to_string(to_integer(unsigned(bits)));
  end function;
begin
  clk <= not clk after 50 ns;
  oe <= not oe_n when oe_n /= 'Z' else '0';

  -- Two converters on one bus. The first has RB tied to 0 V, and the second its references open.
  first : entity work.afesim_tlc5733a port map (
    clk => clk, ain => video, rt_a => 2.0, rb_a => 0.0, mode0 => '1', oe_a_n => oe_n, ad => both);
  second : entity work.afesim_tlc5733a port map (
    clk => clk, ain => video, bin => 2.0, rb_a => open, oe_a_n => oe, ad => both, bd => second_b, registers => straps);
  quick : entity work.afesim_tlc5733a generic map ("chip.timing=cycle  chip.seed=2") port map (
    clk => clk, ain => video, ad => quick_d, bd => quick_b, init => init, violations => quick_violations);
  init <= not init when rising_edge(clk);  -- the chip must see it only at the next edge
  taken <= both when rising_edge(clk);
  copies <= copies(2 downto 0) & clk;  -- each is a delta cycle later
  quick_taken <= quick_d when rising_edge(copies(3));

  -- Two chips on one I2C bus.
  sda <= 'H';
  adc : entity work.afesim_tda8752b port map (
    scl => scl, sda => sda, clp => clp, coast => late_reset, ckext => never_reset, violations => violations);
  plain : entity work.afesim_tda8752 port map (
    scl => scl, sda => sda, add1 => '1', inv => never_reset, \ror\ => open, violations => plain_violations);

  camera : entity work.afesim_tda8784 port map (ofdout => ofd_v, registers => camera_registers);
  clocked : entity work.afesim_tda8784 port map (
    clk => clk, inp => 3.0, ind => 3.0, d => d, registers => clocked_registers);

  process
    procedure address(chip : natural) is
      constant bits : std_logic_vector(8 downto 0) := std_logic_vector(to_unsigned(chip, 7)) & "01";
    begin
      sda <= '0' after 5 us;
      wait for 5 us;
      for i in bits'range loop
        scl <= '0' after 5 us, '1' after 10 us;
        sda <= 'Z' after 6 us when bits(i) else '0' after 6 us;
        wait for 10 us;
      end loop;
      print("seen: address " & to_string(chip) & " acknowledged " & to_string(not sda));
      scl <= '0' after 5 us, '1' after 10 us;
      sda <= '0' after 6 us, 'Z' after 15 us;
      wait for 15 us;
    end procedure;
  begin
    sda <= 'Z';
    wait for 2 us;
    late_reset <= '0';
    print("seen: first " & code(both));
    oe_n <= '1';
    write_register(straps, "STRAPS", 1);
    wait for 1 us;
    print("seen: second " & code(both) & ", its B " & code(second_b));

    video <= 1.5;
    wait for 651 ns;
    print("seen: after 7 edges " & code(taken) & " " & code(quick_taken));
    wait for 100 ns;
    print("seen: after 8 edges " & code(taken) & " " & code(quick_taken));

    print("seen: OFDOUT " & to_string(integer(1000.0 * ofd_v)) & " mV");
    write_register(camera_registers, "OFD", 255);
    wait for 100 ns;
    print("seen: OFDOUT " & to_string(integer(1000.0 * ofd_v)) & " mV");

    for chip in 16#4C# to 16#4E# loop
      address(chip);
    end loop;

    wait for 400 us - now;
    for pulse in 1 to 6 loop
      clp <= '1', '0' after 100 ns when pulse <= 3 else 'X', '0' after 100 ns;
      wait for 1 us;
      if pulse = 3 then
        print("seen: violations " & to_string(violations) & " " & to_string(quick_violations));
      end if;
    end loop;
    print("four states: violations " & to_string(violations) & " " & to_string(plain_violations));
    print("four states: unused pins " & to_string(quick_b(3 downto 0)));
    oe_n <= 'Z';
    wait for 1 us;
    std.env.finish;
  end process;

  process
  begin
    write_register(clocked_registers, "CONTROL", 16#18#);
    wait for 1 us;
    write_register(clocked_registers, "CLAMP", 2);
    wait on d;
    print("four states: between words " & to_string(d));
    wait on d;
    print("four states: then " & to_string(d));
    wait;
  end process;
end architecture;
