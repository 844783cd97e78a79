package cli

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/internal/input/charset"
)

// treeFlags say which files go into an archive, beside the paths on the command line.
type treeFlags struct {
	directory string
	// pathsBefore counts the paths that stand before -C.
	pathsBefore int
	lists       []string
	null        bool
	exclusions  []exclusion
}

// An exclusion is a glob of --exclude.
type exclusion struct {
	// beneath matches what lies in a directory that glob matches.
	glob, beneath *regexp.Regexp
	hasSlash      bool
}

func (f *treeFlags) addFlags(flags *pflag.FlagSet) {
	flags.VarP(&parsed{kind: "DIR", set: func(text string) error {
		if f.directory != "" {
			return errors.New("it holds for all the paths, so give it once")
		}
		f.directory = text
		f.pathsBefore = flags.NArg() - 1 // The first argument is OUT.
		return nil
	}}, "directory", "C", "take the paths from within this directory")
	flags.StringArrayVar(&f.lists, "files-from", nil, "also keep the paths in `FILE`, one a line; - is standard input")
	flags.BoolVar(&f.null, "null", false, "the paths in that list end with a NUL, as from find -print0")
	flags.Var(&parsed{kind: "GLOB", set: f.exclude}, "exclude", "leave out the files and directories that match; may be repeated")
}

func (f *treeFlags) exclude(text string) error {
	text = strings.TrimRight(text, "/")
	glob, beneath, err := globAndBeneath(text)
	f.exclusions = append(f.exclusions, exclusion{glob, beneath, strings.Contains(text, "/")})
	return err
}

// globAndBeneath compiles a glob, and one for all that lies in the directories that it matches.
func globAndBeneath(text string) (glob, beneath *regexp.Regexp, err error) {
	if glob, err = walk.Glob(text); err == nil {
		beneath, err = walk.Glob(text + "/*")
	}
	return glob, beneath, err
}

// excludes judges a file by its name in the archive and by its path as typed, which may start with "/" or "..".
// A glob without a slash is kept from how an argument starts, or '.*' would take all of ../src, and tmp all of /tmp/src.
func (f *treeFlags) excludes(name, typed string) bool {
	return slices.ContainsFunc(f.exclusions, func(x exclusion) bool {
		switch {
		case name != "." && x.glob.MatchString(name):
			return true
		case x.hasSlash:
			return x.glob.MatchString(typed) || x.beneath.MatchString(typed)
		default:
			// A list may name a file of an excluded directory.
			return len(f.lists) > 0 && x.beneath.MatchString(name)
		}
	})
}

// readLists returns the paths of --files-from. Its error is an exit status.
func (f *treeFlags) readLists() (paths []string, err error) {
	if len(f.lists) == 0 {
		return nil, nil
	}
	err = new(inputs).each(f.lists, func(in *input) error {
		more, err := readPaths(in, f.null)
		paths = append(paths, more...)
		return err
	})
	return paths, err
}

// readPaths takes lines as any editor saves them, and names that end with a NUL exactly as they are.
func readPaths(list io.Reader, null bool) (paths []string, err error) {
	split := splitAtNUL
	if !null {
		list = charset.NewReader(list, nil)
		split = bufio.ScanLines
	}
	names := bufio.NewScanner(list)
	names.Split(split)
	for names.Scan() {
		if bytes.IndexByte(names.Bytes(), 0) >= 0 {
			return nil, errors.New("has a NUL; if that is what ends each path, use --null")
		}
		if len(names.Bytes()) > 0 {
			paths = append(paths, names.Text())
		}
	}
	if errors.Is(names.Err(), bufio.ErrTooLong) {
		return nil, errors.New("has a path of more than 64 KiB; use --null if, and only if, a NUL ends each path")
	}
	return paths, names.Err()
}

func splitAtNUL(data []byte, atEnd bool) (advance int, name []byte, err error) {
	if name, _, found := bytes.Cut(data, []byte{0}); found {
		return len(name) + 1, name, nil
	}
	if atEnd && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}
