# The man page. See help.awk.

function roff(words) {
    words = escaped(words, "\\-")
    gsub(/'/, "\\(aq", words)
    gsub(/`/, "\\(ga", words)
    gsub(/\n/, "\n.br\n", words)
    return words
}

function terms(c, section,    r) {
    for (r = 1; r <= rows[c, section]; r++) {
        print ".TP\n\\fB" roff(term[c, section, r]) "\\fR\n" roff(text[c, section, r])
    }
}

function examples(c,    r) {
    if (!rows[c, "Examples"]) return
    print ".PP\nExamples:\n.RS\n.nf"
    for (r = 1; r <= rows[c, "Examples"]; r++) print roff(term[c, "Examples", r])
    print ".fi\n.RE"
}

END {
    print ".TH CASPIAN 1 \"\" \"" version "\" \"User Commands\"\n.ad l"
    print ".SH NAME\ncaspian \\- run, save, resume and inspect Caspian programs"
    print ".SH SYNOPSIS\n" roff(usage[1])
    print ".SH DESCRIPTION"
    print "An engine for the Caspian scripting language. An object is collected at the mutation that"
    print "makes it unreachable, and a running program can be saved as JSON and resumed elsewhere."
    print "Without a command, \\fBcaspian\\fR is \\fBcaspian run\\fR."
    terms(1, "Options")
    examples(1)
    print ".SH COMMANDS"
    for (c = 2; c <= commands; c++) {
        print ".SS " roff("caspian " path[c]) "\n" roff(summary[c]) "\n.PP\n" roff(usage[c])
        terms(c, "Positionals")
        terms(c, "Options")
        examples(c)
    }
    print ".SH SEE ALSO"
    print "The manual is in \\fIshare/doc/caspian\\fR under the same prefix as the program. Its page"
    print "\\fIdocs/command\\-line.md\\fR gives the exit statuses and the limits."
}
