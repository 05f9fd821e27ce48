# Bash completion for predscope. It reads commands and options from --help, and the choices for an
# option from the error that a wrong one draws.

_predscope_words() {
    local program=$1 command=$2 option=$3 current=$4
    if [[ -z $command ]]; then
        "$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p'
    elif [[ $option =~ ^--(format|predication|hints|fail-on|api|sort|outcome|reason|unit)$ ]]; then
        local -A arguments=([diff]="a b" [doctor]=" " [demo]=" " [rules]=" ")
        # shellcheck disable=SC2086
        "$program" "$command" "$option=?" ${arguments[$command]:-a} 2>&1 |
            sed -n '/: choose /{s/.*: choose //; s/,\| or / /g; p}'
    elif [[ $current == -* ]]; then
        "$program" "$command" --help | sed -n 's/^  \(-.,\|   \) \(--[a-z-]\+=\?\).*/\2/p'
    elif [[ $command == rules ]]; then
        "$program" rules | sed -n 's/^\([a-z][a-z-]*\)  .*/\1/p'
    fi
}

_predscope() {
    local current=$2 option=$3 command=
    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
    [[ $current == = ]] && current=
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
    # What follows "--" is the program's, and gets file names.
    [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *" -- "* ]] && return
    mapfile -t COMPREPLY < <(compgen -W "$(_predscope_words "$1" "$command" "$option" "$current")" -- "$current")
    [[ ${COMPREPLY[0]} == *= ]] && compopt -o nospace 2>/dev/null
    return 0
}

complete -o default -F _predscope predscope
