package walk

import (
	"regexp"
	"slices"
	"strings"
)

// A Verdict is what --include and --exclude say of a file.
type Verdict int

// The verdicts. NotIncluded is for a name that no glob matches, when the first flag is --include.
const (
	Included Verdict = iota
	Excluded
	NotIncluded
)

// A Filter holds the globs that pick files. Once they are added, it is safe for concurrent use.
type Filter struct {
	files       []fileRule
	directories []*regexp.Regexp
}

type fileRule struct {
	glob    *regexp.Regexp
	verdict Verdict
}

// Include picks the files that match a glob.
func (f *Filter) Include(glob string) error { return f.add(glob, Included) }

// Exclude leaves out the files that match a glob.
func (f *Filter) Exclude(glob string) error { return f.add(glob, Excluded) }

func (f *Filter) add(text string, v Verdict) error {
	glob, err := Glob(text)
	f.files = append(f.files, fileRule{glob, v})
	return err
}

// ExcludeDirectory leaves out the directories that match a glob.
func (f *Filter) ExcludeDirectory(text string) error {
	glob, err := Glob(strings.TrimRight(text, "/"))
	f.directories = append(f.directories, glob)
	return err
}

// judge lets the last glob that matches decide.
func (f *Filter) judge(name string) Verdict {
	for _, rule := range slices.Backward(f.files) {
		if rule.glob.MatchString(name) {
			return rule.verdict
		}
	}
	if len(f.files) > 0 && f.files[0].verdict == Included {
		return NotIncluded
	}
	return Included
}

func (f *Filter) excludesDirectory(name string) bool {
	return slices.ContainsFunc(f.directories, func(glob *regexp.Regexp) bool { return glob.MatchString(name) })
}

// JudgePath judges a path in a tree that is not on a disk, as a walk of that tree would.
func (f *Filter) JudgePath(path string) Verdict {
	for {
		first, rest, isDirectory := strings.Cut(path, "/")
		if !isDirectory {
			return f.judge(first)
		}
		if first != "." && first != "" && f.excludesDirectory(first) {
			return Excluded
		}
		path = rest
	}
}
