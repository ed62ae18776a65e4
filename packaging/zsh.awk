# Completion for zsh. See help.awk.
function item(name, help) { return " \"" name (help == "" ? "" : ":" escaped(help, "\\\"$`")) "\"" }

END {
    print "#compdef caspian"
    print "local command='' next at"
    print "local -a flags choices"
    print "for ((at = 2; at < CURRENT; at++)); do"
    print "    next=\"${command:+$command }${words[at]}\""
    print "    case $next in " all_paths() ") command=$next ;; *) break ;; esac"
    print "done"
    print "case $command in"
    for (c = 1; c <= commands; c++) {
        print "    '" path[c] "')\n        flags=("
        n = flags_of(c)
        for (i = 1; i <= n; i++) print "           " item(flag[i], about[i])
        print "        )\n        choices=("
        n = words_of(c)
        for (i = 1; i <= n; i++) print "           " item(word[i], meaning[i])
        print "        ) ;;"
    }
    print "esac"
    print "if [[ $PREFIX == -* ]]; then"
    print "    _describe -t options option flags"
    print "else"
    print "    ((at == CURRENT)) && _describe -t commands command choices"
    print "    _files"
    print "fi"
}
