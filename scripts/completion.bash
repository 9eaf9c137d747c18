# shellcheck shell=bash
# Bash completion for afesim. It reads the program's own "--help" and "list", so it needs no change
# for a new command, option, scenario or part.

# _afesim_list PROGRAM TEXT: the names in the section of "afesim list" whose heading holds TEXT.
_afesim_list() {
  "$1" list --all | awk -v text="$2" '/^[^ ]/ { wanted = index($0, text) } wanted && /^ / { print $1 }'
}

# _afesim_value_name HELP OPTION: what the option takes, such as DIR; nothing for a flag.
_afesim_value_name() {
  [[ $2 == -* ]] || return 0
  awk -v option="$2" '
    /^  -/ && ($1 == option || ($2 == "[" && $3 == option)) {
      sub(/^  [^ ]+( \[ [^ ]+ \])?/, "")
      if (/^ [A-Z]/) print $1
    }' <<<"$1"
}

_afesim() {
  local program=${1/#\~/$HOME} line=${COMP_LINE:0:COMP_POINT} words help names='' files=''
  COMPREPLY=()
  command -v "$program" >/dev/null || return 0
  # Bash also splits words at "=" and "@", which keys and video modes contain, so split the line here.
  # shellcheck disable=SC2162  # without -r, an escaped blank does not end a word
  read -a words <<<"$line"
  [[ $line == *[^\\]' ' ]] && words+=('')
  local word=${words[-1]} option=${words[-2]}
  if [[ $word == --*=* ]]; then
    option=${word%%=*} word=${word#*=}
  fi

  if ((${#words[@]} == 2)); then
    names="$("$program" --help | awk '/^  / { print $1 }') --help --version"
  else
    help=$("$program" "${words[1]}" --help 2>/dev/null)
    case $(_afesim_value_name "$help" "$option") in
      PART) names=$(_afesim_list "$program" '(chip.part)') ;;
      MODE) names=$(_afesim_list "$program" '(source.mode)' | grep '[0-9]') ;;  # not ntsc or pal
      KEY=VALUE)
        [[ $word == *=* ]] && names=$(_afesim_list "$program" "(${word%%=*})")
        [[ $word == *=* && ! $names ]] && files=-f
        word=${word#*=}
        ;;
      DIR) files=-d ;;
      FILE) files=-f ;;
      '')
        if [[ $word != -* && ${help%%$'\n'*} =~ \ ([a-z]+(\|[a-z]+)+) ]]; then
          names=${BASH_REMATCH[1]//|/ }
        elif [[ $word != -* && ${help%%$'\n'*} =~ FILE|PATH|PICTURE ]]; then
          files=-f
          [[ $help == *'built-in scenario'* ]] && names=$(_afesim_list "$program" scenarios)
        else
          names=$(awk '/^  -/ { print $2 == "[" ? $3 : $1 }' <<<"$help")
        fi
        ;;
    esac
  fi

  # Bash replaces only $2, the end of the word, so each match loses what comes before that.
  local match kept=''
  [[ $word == *"$2" ]] && kept=${word%"$2"}
  while IFS= read -r match; do
    COMPREPLY+=("${match#"$kept"}")
  done < <(compgen -W "$names" -- "$word"; [[ $files ]] && compgen "$files" -- "$word")
  [[ $files ]] && compopt -o filenames 2>/dev/null
  return 0
}

complete -F _afesim afesim
