package cli

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// A verdict is what --include and --exclude say of a file.
type verdict int

const (
	included verdict = iota
	excluded
	// notIncluded is for a name that no glob matches, when the first flag is --include.
	notIncluded
)

// A nameFilter holds the globs that pick files. It is safe for concurrent use.
type nameFilter struct {
	files       []fileRule
	directories []*regexp.Regexp
}

type fileRule struct {
	glob    *regexp.Regexp
	verdict verdict
}

func (f *nameFilter) fileFlag(v verdict) *parsed {
	return &parsed{kind: "GLOB", set: func(text string) error {
		glob, err := compileGlob(text)
		f.files = append(f.files, fileRule{glob, v})
		return err
	}}
}

func (f *nameFilter) directoryFlag() *parsed {
	return &parsed{kind: "GLOB", set: func(text string) error {
		glob, err := compileGlob(strings.TrimRight(text, "/"))
		f.directories = append(f.directories, glob)
		return err
	}}
}

// judge lets the last glob that matches decide.
func (f *nameFilter) judge(name string) verdict {
	for _, rule := range slices.Backward(f.files) {
		if rule.glob.MatchString(name) {
			return rule.verdict
		}
	}
	if len(f.files) > 0 && f.files[0].verdict == included {
		return notIncluded
	}
	return included
}

func (f *nameFilter) excludesDirectory(name string) bool {
	return slices.ContainsFunc(f.directories, func(glob *regexp.Regexp) bool { return glob.MatchString(name) })
}

// wantsMember judges a path in an archive as a walk of the unpacked tree would.
func (g *grepFlags) wantsMember(path string) bool {
	for {
		first, rest, isDirectory := strings.Cut(path, "/")
		if !isDirectory {
			return g.filter.judge(first) == included
		}
		if first != "." && first != "" && g.filter.excludesDirectory(first) {
			return false
		}
		path = rest
	}
}

// compileGlob reads a glob as grep does: it matches a whole name, or all that follows a slash in
// it, and its wildcards match slashes too. Package path has neither that, nor [!a], nor [[:digit:]].
func compileGlob(glob string) (*regexp.Regexp, error) {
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
