#!/bin/bash
# Usage: run_page.sh PAGE.md
# Runs the page's `sh` and `python` blocks in order, in a folder with examples/ and configs/.
# A `bash` block cannot run here, so its tao commands are only held to --help. Links must resolve.
page=$(realpath "$1")
source "$(dirname "$0")/../cli/lib.sh"

# blocks LANGUAGE: the lines of those blocks, with continued lines joined.
blocks() {
    awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' "$page" |
        sed -e ':join' -e '/\\$/ { N; s/\\\n//; b join }'
}

check_links() {
    local link
    while read -r link; do
        [[ $link == *://* || -e $(dirname "$page")/$link ]] || fail "$page: no such file: $link"
    done < <(awk '/^```/ { inside = !inside } !inside' "$page" | grep -oP '\]\(\K[^)#]+')
}

check_unrun_commands() {
    local words word help
    while read -ra words; do
        help=$(tao help "${words[0]}") || fail "$page: no command '${words[0]}'"
        for word in "${words[@]:1}"; do
            [[ $word != -- ]] || break
            [[ $word != -[-a-z]* ]] || grep -qE -- "^  (-., )?${word%%=*}\b" <<<"$help" ||
                fail "$page: tao ${words[0]} has no option $word"
        done
    done < <(blocks bash | sed 's/\(^\| \)#.*//' | grep -oP '(^|[ /(])tao \K[a-z][^|;&)]*')
    while read -r word; do
        [[ -e $ROOT/$word ]] || fail "$page: no such script: $word"
    done < <(blocks bash | grep -oP '^(scripts|results)/[\w.-]+')
}

# Python blocks become here-documents, so that they see the files that earlier blocks made.
script() {
    awk '/^```/ {
            if (language == "python") print "END_OF_PYTHON"
            language = substr($0, 4)
            if (language == "python") print "/usr/bin/python3 - <<\"END_OF_PYTHON\""
            next
        }
        language == "sh" || language == "python"' "$page"
}

check_links
check_unrun_commands
if sanitized && grep -qx 'import tao' "$page"; then
    skip 'Python cannot load a library that was built with sanitizers'
fi
PYTHONPATH=$(dirname "$TAO")/python
export PYTHONPATH MPLBACKEND=agg
cp -r "$ROOT/examples" "$ROOT/configs" .
script >"$SCRATCH/page.sh"
bash -exo pipefail "$SCRATCH/page.sh" </dev/null || fail "$page: the last command above failed"
