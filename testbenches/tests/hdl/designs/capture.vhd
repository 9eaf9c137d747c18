-- The same as capture.v.
library ieee;
use ieee.std_logic_1164.all;

entity capture is
  generic (TEXT : string := "none");
  port (
    ckadco, ckrefo : in  std_logic;
    vsync          : in  bit;
    r, g, b        : in  std_logic_vector(7 downto 0);
    fault          : in  natural;
    rgb            : out std_logic_vector(23 downto 0);
    de             : out boolean;
    vs             : out bit);
end entity;

architecture rtl of capture is
  signal x, y, clocks : integer := 0;
  signal ckrefo_was   : std_logic := '1';
begin
  assert false report "TEXT is <" & TEXT & ">" severity note;

  process (ckadco)
  begin
    if rising_edge(ckadco) then
      ckrefo_was <= ckrefo;
      x <= -72 when ckrefo_was and not ckrefo else x + 1;
      y <= -9 when vsync else y + 1 when ckrefo_was and not ckrefo;
      rgb <= r & g & b;
      rgb(0) <= '0' when fault = 1;
      de <= x >= 0 and x < 320 + boolean'pos(fault = 2) and y >= 0 and y < 48 + boolean'pos(fault = 3) and
            fault /= 4;
      vs <= vsync;

      clocks <= clocks + 1;
      if clocks = 1000 then
        assert fault /= 5 report "planted" severity error;
        assert fault /= 6 report "planted" severity failure;
        assert fault /= 7;
        if fault = 8 then
          std.env.finish;
        end if;
        while fault = 9 loop
        end loop;
      end if;
    end if;
  end process;
end architecture;
