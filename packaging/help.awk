# Reads what describe.sh gathers into tables, for the END of the script that follows this one.
#
# Command c of `commands` has path[c] (empty for the program), summary[c] and usage[c]. For each
# section s it has rows[c, s] rows, with term[c, s, r] and text[c, s, r].

/^@ / { c = ++commands; path[c] = substr($0, 3); section = ""; numbered[path[c]] = c; next }
/^$/ { section = ""; next }
/^Example:$/ { section = "Examples"; next }
/^(Commands|Positionals|Options|Examples):$/ { section = substr($0, 1, length($0) - 1); next }
/^Usage: / { usage[c] = substr($0, 8); next }
section == "" && /^ +caspian / { sub(/^ +/, ""); usage[c] = usage[c] "\n" $0; next }
section == "" { summary[c] = summary[c] (summary[c] == "" ? "" : "\n") $0; next }
/^   / && section != "Examples" {
    sub(/^ +/, "")
    r = rows[c, section]
    text[c, section, r] = text[c, section, r] (text[c, section, r] == "" ? "" : "\n") $0
    next
}
{
    r = ++rows[c, section]
    line = substr($0, 3)
    gap = section == "Examples" ? 0 : index(line, "  ")
    if (section == "Commands") gap = index(line, " ")
    term[c, section, r] = gap ? substr(line, 1, gap - 1) : line
    rest = gap ? substr(line, gap) : ""
    sub(/^ +/, "", rest)
    text[c, section, r] = rest
    sub(/ REQUIRED$/, "", term[c, section, r])
}

# Fills flag[], its value's name in value[] and its help in about[], and gives their number.
# The program itself also takes the options of `run`.
function flags_of(c,    count) {
    split("", listed)
    count = add_flags(c, 0)
    return path[c] == "" ? add_flags(numbered["run"], count) : count
}

function add_flags(c, count,    r, names, parts, i, n) {
    for (r = 1; r <= rows[c, "Options"]; r++) {
        names = term[c, "Options", r]
        gsub(/, /, ",", names)
        split(names, parts, " ")
        n = split(parts[1], spelt, ",")
        for (i = 1; i <= n; i++) {
            if (listed[spelt[i]]++) continue
            flag[++count] = spelt[i]
            value[count] = parts[2]
            about[count] = one_line(text[c, "Options", r])
        }
    }
    return count
}

# Fills word[] and meaning[] with what may come next: its commands, or its examples' actions.
function words_of(c,    count, r, parts) {
    for (r = 1; r <= rows[c, "Commands"]; r++) {
        word[++count] = term[c, "Commands", r]
        meaning[count] = text[c, "Commands", r]
    }
    if (term[c, "Positionals", 1] !~ /^ACTION/) return count
    split("", listed)
    for (r = 1; r <= rows[c, "Examples"]; r++) {
        split(substr(term[c, "Examples", r], length("caspian " path[c]) + 1), parts, " ")
        if (parts[1] !~ /^[a-z]+$/ || listed[parts[1]]++) continue
        word[++count] = parts[1]
        meaning[count] = ""
    }
    return count
}

function one_line(words) { gsub(/\n/, " ", words); return words }

# With a backslash before each of `special`. Awks differ over backslashes in gsub.
function escaped(words, special,    i, letter, result) {
    for (i = 1; i <= length(words); i++) {
        letter = substr(words, i, 1)
        result = result (index(special, letter) ? "\\" : "") letter
    }
    return result
}

# For a case pattern of sh: every command's path.
function all_paths(    c, result) {
    for (c = 2; c <= commands; c++) result = result (c > 2 ? "|" : "") "'" path[c] "'"
    return result
}
