package walk

import (
	"errors"
	"regexp"
	"strings"
)

// Glob reads a glob as grep does: it matches a whole name, or all that follows a slash in
// it, and its wildcards match slashes too. Package path has neither that, nor [!a], nor [[:digit:]].
func Glob(glob string) (*regexp.Regexp, error) {
	var expression strings.Builder
	// Package regexp reads a byte that is not UTF-8 as this conversion does.
	for rest := string([]rune(glob)); rest != ""; {
		piece, size := regexp.QuoteMeta(rest[:1]), 1
		switch {
		case rest[0] == '*':
			piece = ".*"
		case rest[0] == '?':
			piece = "."
		case rest[0] == '\\' && len(rest) > 1:
			piece, size = regexp.QuoteMeta(rest[1:2]), 2
		case rest[0] == '[':
			piece, size = translateGlobSet(rest)
		}
		expression.WriteString(piece)
		rest = rest[size:]
	}
	compiled, err := regexp.Compile(`(?s)(?:^|/)` + expression.String() + `$`)
	if err != nil {
		return nil, errors.New("it has an invalid range or class in brackets")
	}
	return compiled, nil
}

// translateGlobSet takes a bracket that is never closed for itself.
func translateGlobSet(glob string) (expression string, size int) {
	set := []byte{'['}
	at := 1
	if strings.HasPrefix(glob[at:], "!") || strings.HasPrefix(glob[at:], "^") {
		set = append(set, '^')
		at++
	}
	for first := at; at < len(glob); at++ {
		class, _, isClosed := strings.Cut(glob[at:], ":]")
		switch {
		case glob[at] == ']' && at > first:
			return string(set) + "]", at + 1
		case isClosed && strings.HasPrefix(class, "[:"):
			set = append(set, class+":]"...)
			at += len(class) + 1
		case glob[at] == '\\' && at+1 < len(glob):
			at++
			set = append(set, strings.ReplaceAll(regexp.QuoteMeta(glob[at:at+1]), "-", `\-`)...)
		default:
			set = append(set, regexp.QuoteMeta(glob[at:at+1])...)
		}
	}
	return `\[`, 1
}
