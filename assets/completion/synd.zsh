# Tab completion for synd.
_synd() {
  local -a before answer offers
  local result=1
  before=("${(@Q)words[2,CURRENT-1]}")
  compset -P 1 '--*=' && before+=("${IPREFIX%=}")
  answer=("${(@f)$(command synd completion -- "${before[@]}" "$PREFIX" 2>/dev/null)}")
  offers=("${(@)${(@)answer[2,-1]%$'\t'}/$'\t'/:}")
  _describe synd offers && result=0
  case $answer[1] in
    files) _files && result=0 ;;
    folders) _files -/ && result=0 ;;
  esac
  return result
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _synd synd
