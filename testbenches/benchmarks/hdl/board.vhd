-- The pixel logic of tda8752_controller.sv, beside the model or beside a stub that only moves the
-- same pins. It runs for DURATION_MS milliseconds.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.afesim.all;

entity tb is
  generic (STUB : boolean; DURATION_MS : natural);
end entity;

architecture board of tb is
  signal hsync, vsync, ckadco, ckrefo, ckrefo_was, clp, coast, settled, running, valid : std_logic := '0';
  signal r, g, b, red, green, blue : std_logic_vector(7 downto 0) := x"00";
  signal vsync_seen : std_logic_vector(2 downto 0) := "000";
  signal x, pixel : unsigned(10 downto 0) := (others => '0');
  signal y, line : unsigned(9 downto 0) := (others => '0');
  signal registers : register_port;
begin
  chip : if STUB generate
    ckadco <= not ckadco after 12.5 ns;
    ckrefo <= '1' after 200 ns when ckrefo = '0' else '0' after 26_200 ns;
    r <= r(6 downto 0) & (r(7) xnor r(5)) when rising_edge(ckadco);
    g <= r when rising_edge(ckadco);
    b <= g when rising_edge(ckadco);
  else generate
    adc : entity work.afesim_tda8752b
      generic map ("source.mode=800x600@60 source.pattern=noise chip.timing=cycle chip.corner=typical", "demo")
      port map (source_hsync => hsync, source_vsync => vsync, ckref => hsync, hsync => hsync, clp => clp,
                coast => coast, ckadco => ckadco, ckrefo => ckrefo, r => r, g => g, b => b, registers => registers);
  end generate;

  process (ckadco)
    variable frame_starts, line_starts : boolean;
  begin
    if rising_edge(ckadco) then
      frame_starts := vsync_seen(2 downto 1) = "01";
      line_starts := (ckrefo_was and not ckrefo and not coast) = '1' or x = 1055;
      vsync_seen <= vsync_seen(1 downto 0) & vsync;
      ckrefo_was <= ckrefo;
      running <= settled when frame_starts;
      x <= (others => '0') when line_starts else x + 1;
      y <= (others => '1') when frame_starts else y + 1 when line_starts and x > 527;
      coast <= vsync_seen(1) or (running and y ?>= 626);
      clp <= settled and x - 150 ?< 40;
      valid <= running and x - 216 ?< 800 and y - 26 ?< 600;
      line <= y - 26;
      pixel <= x - 216;
      red <= r;
      green <= g;
      blue <= b;
    end if;
  end process;

  process
  begin
    if not STUB then
      for i in 0 to 2 loop
        write_register(registers, 3 * i + 1, 16#35#);
        write_register(registers, 3 * i + 2, 16#1A#);
      end loop;
      write_register(registers, "CONTROL", 16#06#);
      write_register(registers, "VCO", 16#AA#);
      write_register(registers, "PHASEA", 8);
      write_register(registers, "DIVIDER", 16#10#);
    end if;
    settled <= '1' after 7 ms;
    wait for DURATION_MS * 1 ms;
    assert clp'last_event < 100 us report "the RTL did not start" severity failure;
    std.env.finish;
  end process;
end architecture;
