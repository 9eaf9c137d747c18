-- The camera of tda8784.toml, with the built-in timing generator's pulses.
library ieee;
use ieee.std_logic_1164.all;
use work.afesim.all;

entity tb is
end entity;

architecture board of tb is
  signal sg, v, h, rg, shp, shd, clk_n, clpdm, clpob, active, done, passed : std_logic := '0';
  signal clk : std_logic := '1';
  signal d : std_logic_vector(9 downto 0);
  signal active_seen, sg_seen : std_logic_vector(2 downto 0) := "000";
  signal registers : register_port;
begin
  adc : entity work.afesim_tda8784 generic map (SCENARIO => "board.toml") port map (
    source_sg => sg, source_v => v, source_h => h, source_rg => rg, shp => shp, shd => shd, clk => clk,
    clpdm => clpdm, clpob => clpob, clpadc => clpob, d => d, registers => registers);

  process
  begin
    write_register(registers, "CONTROL", 16#18#);
    write_register(registers, "CUTOFF", 0);
    write_register(registers, "GAIN", 100);
    write_register(registers, "CLAMP", 0);
    write_register(registers, "OFD", 0);
    wait until done;
    report "all passed: " & to_string(passed);
    std.env.finish;
  end process;

  -- A line has 16 blank, 16 dummy, 40 black and 32 active pixels. The first frame is cut short.
  process
  begin
    for line in natural loop
      for column in 0 to 103 loop
        sg <= '1' when (line = 0 or line mod 16 = 3) and column >= 3 and column < 5 else '0';
        v <= '1' when column >= 5 and column < 7 else '0';
        h <= '1', '0' after 50 ns when column >= 16;
        clpdm <= '1' when column >= 18 and column < 30 else '0';
        clpob <= '1' when column >= 34 and column < 70 else '0';
        rg <= '1', '0' after 12.5 ns;
        shp <= '1' after 16 ns, '0' after 46 ns;
        shd <= '1' after 55 ns, '0' after 90 ns;
        clk <= '0' after 30 ns, '1' after 80 ns;
        clk_n <= '1' after 30 ns, '0' after 80 ns;
        active <= '1' after 80 ns when column >= 72 else '0' after 80 ns;
        wait for 100 ns;
      end loop;
    end loop;
  end process;

  active_seen <= active_seen(1 downto 0) & active when falling_edge(clk);
  sg_seen <= sg_seen(1 downto 0) & sg when falling_edge(clk);

  check : entity work.afesim_picture_checker port map (
    clock => clk_n, data => d, de => active_seen(2), vsync => sg_seen(2), done => done, passed => passed);
end architecture;
