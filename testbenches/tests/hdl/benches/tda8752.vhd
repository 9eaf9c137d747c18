-- The board of tda8752.toml. Its pixels go to three checkers, one for each form of stream.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.afesim.all;

entity tb is
end entity;

architecture board of tb is
  signal hsync, vsync, vsync_n, ckadco, ckrefo, de, tvalid, tready, tuser, tlast : std_logic;
  signal clp : std_logic := '0';
  signal rgb : std_logic_vector(23 downto 0);
  signal registers : register_port;
  signal x, y : natural := 0;
  signal line, pixel : std_logic_vector(15 downto 0);
  signal done, passed : std_logic_vector(2 downto 0);
begin
  adc : entity work.afesim_tda8752b generic map (SCENARIO => "board.toml") port map (
    source_hsync => hsync, source_vsync => vsync, ckref => hsync, hsync => hsync, clp => clp,
    ckadco => ckadco, ckrefo => ckrefo, registers => registers,
    r => rgb(23 downto 16), g => rgb(15 downto 8), b => rgb(7 downto 0));

  process
  begin
    for channel in 0 to 2 loop
      write_register(registers, 3 * channel + 1, 16#35#);
      write_register(registers, 3 * channel + 2, 16#1A#);
    end loop;
    write_register(registers, "CONTROL", 16#06#);
    write_register(registers, "VCO", 16#C8#);
    write_register(registers, "PHASEA", 16#0A#);
    write_register(registers, "DIVIDER", 16#C8#);
    wait until done = "111";
    report "all passed: " & to_string(and passed);
    std.env.finish;
  end process;

  clp <= '1' after 200 ns, '0' after 1200 ns when falling_edge(hsync);

  process (ckadco)
    variable ckrefo_was : std_logic := '1';
  begin
    if rising_edge(ckadco) then
      x <= x + 1;
      if ckrefo_was and not ckrefo then
        x <= 0;
        y <= y + 1;
      end if;
      y <= 0 when vsync;
      ckrefo_was := ckrefo;
    end if;
  end process;
  tvalid <= tready when y >= 9 and y < 57 else '0';
  tready <= '1' when x >= 72 and x < 392 else '0';
  tuser <= '1' when x = 72 and y = 9 else '0';
  tlast <= '1' when x = 391 else '0';
  de <= tvalid and tready;
  vsync_n <= not vsync;
  line <= std_logic_vector(to_signed(y - 9, 16));
  pixel <= std_logic_vector(to_signed(x - 72, 16));

  with_de : entity work.afesim_picture_checker port map (
    clock => ckadco, data => rgb, de => de, vsync => vsync_n, done => done(0), passed => passed(0));
  with_axis : entity work.afesim_picture_checker generic map (FOLDER => "axis") port map (
    clock => ckadco, data => rgb, tvalid => tvalid, tready => tready, tuser => tuser, tlast => tlast,
    done => done(1), passed => passed(1));
  with_counters : entity work.afesim_picture_checker generic map (FOLDER => "counters") port map (
    clock => ckadco, data => rgb, valid => de, line => line, pixel => pixel,
    done => done(2), passed => passed(2));
end architecture;
