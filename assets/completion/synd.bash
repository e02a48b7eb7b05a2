# Tab completion for synd.
_synd() {
  local word paths current=$2 before=()
  # Bash splits --flag=value at the "=".
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $word == = ]] || before+=("$word")
  done
  [[ $current == = ]] && current=
  COMPREPLY=()
  {
    read -r paths
    while IFS=$'\t' read -r word _; do COMPREPLY+=("$word"); done
  } < <(command synd completion -- "${before[@]}" "$current" 2>/dev/null)
  [[ $paths == files || $paths == folders ]] || return 0
  compopt -o filenames 2>/dev/null
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(
    if [[ $paths == files ]]; then compgen -f -- "$current"; else compgen -d -- "$current"; fi
  )
}
complete -F _synd synd
