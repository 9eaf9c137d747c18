-- The board of tlc5733a.toml: two fields, marked by DE and VSYNC.
library ieee;
use ieee.std_logic_1164.all;

entity tb is
end entity;

architecture board of tb is
  -- It samples 4 ns after each rising edge, nine tenths into a pixel.
  constant hz : real := 4.0 * 315.0e6 / 88.0;
  constant start : real := (0.9 / hz - 4.0e-9) * hz;
  signal sync, de, vsync, done, passed : std_logic;
  signal clk : std_logic := '0';
  signal yuv : std_logic_vector(23 downto 0);
  -- The frame starts after a front porch of 22 pixels, and a code comes 7 clocks after its sample.
  signal count : integer := -29;
  signal column, line : integer := 0;
begin
  adc : entity work.afesim_tlc5733a generic map (SCENARIO => "board.toml") port map (
    source_sync => sync, extclp => sync, clpen => '1', mode0 => '1', clk => clk,
    ad => yuv(23 downto 16), bd => yuv(15 downto 8), cd => yuv(7 downto 0));

  process
    variable periods : real := start;
    variable edges : natural := 0;
  begin
    periods := real(edges) / 2.0 + start;
    wait for (periods / hz * 1.0e12 * 1 fs) * 1000 - now;
    clk <= not clk;
    edges := edges + 1;
  end process;

  count <= count + 1 when rising_edge(clk);
  column <= count rem 910 - 136;
  line <= count / 910 rem 525 rem 263 - 19;
  de <= '1' when column >= 0 and column < 752 and line >= 0 and line < 240 else '0';
  vsync <= '1' when line = -10 else '0';

  check : entity work.afesim_picture_checker port map (
    clock => clk, data => yuv, de => de, vsync => vsync, done => done, passed => passed);

  process
  begin
    wait until done;
    report "all passed: " & to_string(passed);
    std.env.finish;
  end process;
end architecture;
