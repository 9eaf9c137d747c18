
library ieee;
use ieee.std_logic_1164.all;
use work.afesim_c.all;

-- Judges a pixel stream against the picture that a chip's SCENARIO plays, and writes the output
-- folder. Connect one of the three forms.
entity afesim_picture_checker is
  generic (
    SET      : string := "";  -- expect.*, trace.* and run.frames, over the chip's keys
    SCENARIO : string := "";  -- these two choose the chip, if several play a picture
    CHIP     : string := "";
    FOLDER   : string := "afesim-out");
  port (
    clock                        : in  std_logic;
    data                         : in  std_logic_vector;  -- the first plane in the highest bits
    de, hsync, vsync             : in  std_logic := '0';
    tvalid, tready, tuser, tlast : in  std_logic := '0';
    valid                        : in  std_logic := '0';
    line, pixel                  : in  std_logic_vector := "0";
    hold                         : in  std_logic := '0';  -- while high, it does not begin
    done, passed                 : out std_logic := '0');
end entity;

architecture shell of afesim_picture_checker is
  constant id : integer :=
    afesim_add_checker(c(afesim_picture_checker'path_name), c(SCENARIO), c(SET), c(CHIP), c(FOLDER));
  signal poll : bit := '0';

  function high(pin : std_ulogic) return natural is
  begin
    return boolean'pos(pin = '1' or pin = 'H');
  end function;

  impure function has_unknown_control return boolean is
  begin
    return is_x(de & hsync & vsync & hold & tvalid & valid) or
      (high(tvalid) = 1 and is_x(tready & tuser & tlast)) or (high(valid) = 1 and is_x(line & pixel));
  end function;
begin
  process (clock, poll)
    variable verdict, word, controls : integer := 0;
  begin
    if verdict = 0 and rising_edge(clock) and now > 0 sec then
      word := number_of(data);
      controls := high(de) + 2 * high(hsync) + 4 * high(vsync) + 8 * high(tvalid) + 16 * high(tready) +
                  32 * high(tuser) + 64 * high(tlast) + 128 * high(valid) +
                  256 * boolean'pos(has_unknown_control) + 512 * boolean'pos(word < 0);
      verdict := afesim_take_pixel(id, now / ticks_per_ps, controls, word, number_of(line), number_of(pixel));
    end if;
    if verdict = 0 and poll'event then
      verdict := afesim_poll_checker(id, now / ticks_per_ps, high(hold));
    end if;
    require(verdict >= 0 and id >= 0);
    if verdict /= 0 then
      done <= '1';
      passed <= '1' when verdict > 1;
    elsif now = 0 sec then
      poll <= not poll after time'val(ticks_per_ps);
    elsif poll'event then
      poll <= not poll after 10 us;
    end if;
  end process;
end architecture;
