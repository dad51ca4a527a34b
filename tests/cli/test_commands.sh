#!/bin/bash
# What all commands share: help, wrong calls, and a man page and completion that match --help.
source "$(dirname "$0")/lib.sh"

succeeds tao --version
[[ $OUT =~ ^tao\ [0-9]+\.[0-9]+\.[0-9]+$ ]] || fail "not a version: $OUT"
exits 2 tao
contains "$ERR" 'Usage: tao COMMAND'
misused "did you mean 'import'" tao improt
misused "unknown command 'x?y'" tao $'x\ny'
misused 'did you mean --format' tao import --fromat=csv
misused '--format needs a value' tao import in.csv -o out.trace --format
misused 'given too often' tao import in.csv -o out.trace -o other.trace
misused "unknown option '-Z'" tao import -Z
misused 'missing' tao export
misused "after '--uarch' is empty" tao simulate in.trace --uarch ''
equal "$(tao help help)" "$(tao --help)"
misused "unexpected argument 'b'" tao export a b

tao --man-page >tao.1
succeeds groff -man -ww -Tascii -P-cbou -rLL=300n tao.1
equal "$ERR" ''
page=$OUT

tao --bash-completion >completion.bash
# shellcheck source=/dev/null
source completion.bash
offers() {
    COMP_WORDS=(tao "$@") COMP_CWORD=$#
    _tao
    echo " ${COMPREPLY[*]} "
}
equal "$(offers expo)" ' export '
equal "$(offers import --format c)" ' csv champsim cbp '
equal "$(offers import --format = c)" ' csv champsim cbp '
equal "$(offers import --format =)" ' csv gem5 champsim cbp '
equal "$(offers import -- --f)" '  '

for source in "$ROOT"/cli/commands/cmd_*.c; do
    command=$(basename "$source" .c)
    command=${command#cmd_}
    contains "$(tao --help)" "  $command "
    succeeds tao "$command" --help
    contains "${OUT#*Example:}" "tao $command"
    section=$(sed -n "/^   tao $command\$/,/Example:/p" <<<"$page")
    completions=$(offers "$command" -)
    while read -r option; do
        contains "$section" "$option"
        contains "$completions" " $option "
    done < <(grep -oP '^  (-., )?\K--[a-z0-9-]+' <<<"$OUT")
    misused "tao $command --help" tao "$command" --no-such-option
done
