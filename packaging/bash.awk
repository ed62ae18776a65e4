# Completion for bash. See help.awk.
END {
    print "_caspian() {"
    print "    local current=${COMP_WORDS[COMP_CWORD]} command='' next flags='' words='' at"
    print "    for ((at = 1; at < COMP_CWORD; at++)); do"
    print "        next=${command:+$command }${COMP_WORDS[at]}"
    print "        case $next in " all_paths() ") command=$next ;; *) break ;; esac"
    print "    done"
    print "    case $command in"
    for (c = 1; c <= commands; c++) {
        line = "        '" path[c] "') flags='"
        n = flags_of(c)
        for (i = 1; i <= n; i++) line = line (i > 1 ? " " : "") flag[i]
        line = line "' words='"
        n = words_of(c)
        for (i = 1; i <= n; i++) line = line (i > 1 ? " " : "") word[i]
        print line "' ;;"
    }
    print "    esac"
    print "    ((at == COMP_CWORD)) || words=''"
    print "    [[ $current != -* ]] || words=$flags"
    print "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")"
    print "}"
    print "complete -o default -F _caspian caspian"
}
