# Completion for fish. See help.awk.
function described(help) { return help == "" ? "" : " -d '" escaped(help, "\\'") "'" }

END {
    paths = all_paths()
    gsub(/\|/, " ", paths)
    print "function __caspian_in"
    print "    set -l words"
    print "    for word in (commandline -opc)[2..]"
    print "        contains -- (string join -- ' ' $words $word) " paths "; or break"
    print "        set -a words $word"
    print "    end"
    print "    test \"$words\" = \"$argv\""
    print "end"
    print "function __caspian_just_after"
    print "    set -l words (commandline -opc)[2..]"
    print "    test \"$words\" = \"$argv\""
    print "end"
    for (c = 1; c <= commands; c++) {
        n = words_of(c)
        for (i = 1; i <= n; i++) {
            print "complete -c caspian -n '__caspian_just_after " path[c] "' -a " word[i] described(meaning[i])
        }
        n = flags_of(c)
        for (i = 1; i <= n; i++) {
            name = flag[i] ~ /^--/ ? "-l " substr(flag[i], 3) : "-s " substr(flag[i], 2)
            print "complete -c caspian -n '__caspian_in " path[c] "' " name (value[i] == "" ? "" : " -r") described(about[i])
        }
    }
}
