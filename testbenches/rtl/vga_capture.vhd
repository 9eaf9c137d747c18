-- Captures 640x480@60 from a TDA8752B that something else has programmed, and makes its CLP.
library ieee;
use ieee.std_logic_1164.all;

entity vga_capture is
  generic (CLAMP_CLOCKS : positive := 25);
  port (
    ckadco, ckrefo : in  std_logic;
    vsync_n        : in  std_logic;
    r, g, b        : in  std_logic_vector(7 downto 0);
    clp            : out std_logic := '0';
    de, vs         : out std_logic := '0';
    rgb            : out std_logic_vector(23 downto 0));
end entity;

architecture rtl of vga_capture is
  constant CLAMP_X : natural := 105;
  constant FIRST_X : natural := 144;
  constant FIRST_Y : natural := 34;

  -- x is the pixel whose code is on the pins, if phase A is 8 or more. y counts from the end of VSYNC.
  signal x, y       : natural range 0 to 1023 := 1023;
  signal ckrefo_was : std_logic := '1';
  signal is_locked  : boolean := false;  -- until then, a count of clocks is not a known time
begin
  process (ckadco)
  begin
    if rising_edge(ckadco) then
      ckrefo_was <= ckrefo;
      if ckrefo_was = '1' and ckrefo = '0' then
        x <= 0;
        is_locked <= x = 799;
        y <= minimum(y + 1, 1023);
      else
        x <= minimum(x + 1, 1023);
      end if;
      if vsync_n = '0' then
        y <= 0;
      end if;

      clp <= '1' when is_locked and x >= CLAMP_X and x < CLAMP_X + CLAMP_CLOCKS else '0';
      de  <= '1' when x >= FIRST_X and x < FIRST_X + 640 and y >= FIRST_Y and y < FIRST_Y + 480 else '0';
      vs  <= not vsync_n;
      rgb <= r & g & b;
    end if;
  end process;
end architecture;
