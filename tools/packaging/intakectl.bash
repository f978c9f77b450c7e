# shellcheck shell=bash
# Completion for intakectl. It reads the program's own help, and so can't fall behind.
_intakectl() {
    local current=${COMP_WORDS[COMP_CWORD]} before=("${COMP_WORDS[@]:1:COMP_CWORD-1}") choices
    if [[ $current == -* ]]; then
        choices="--json --help $("$1" --help "${before[@]}" 2>/dev/null | sed -nE 's/^ +(--[a-z-]+).*/\1/p')"
    else
        choices=$("$1" --help | sed -nE 's/^  ([a-z][a-z -]{19}).*/\1/p' |
            awk -v before="${before[*]}" '{ if (before == "") print $1; else if ($1 == before) print $2 }')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current" | sort -u)
}
complete -o default -F _intakectl intakectl
