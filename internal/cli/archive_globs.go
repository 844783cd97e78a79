package cli

import (
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/pkg/mdz"
)

const globsHelp = "A NAME that the archive does not have is a glob for whole names; * matches slashes too."

// expandGlobs puts in the place of each glob the paths of the wanted entries that it picks. One that picks none
// stays, to be reported as any missing name is. With an error come the paths that were found before it.
func expandGlobs(a *mdz.Archive, names []string, wanted func(mdz.Entry) bool) (expanded []string, err error) {
	for _, name := range names {
		paths, globErr := pathsMatching(a, archive.Clean(name), wanted)
		if len(paths) == 0 {
			paths = []string{name}
		}
		expanded = append(expanded, paths...)
		if err == nil {
			err = globErr
		}
	}
	return expanded, err
}

func anyEntry(mdz.Entry) bool { return true }

// pathsMatching returns none for a name that is no glob, or that the archive has as it stands.
func pathsMatching(a *mdz.Archive, name string, wanted func(mdz.Entry) bool) (paths []string, err error) {
	if !strings.ContainsAny(name, `*?[\`) {
		return nil, nil
	}
	_, err = a.Lstat(name)
	// In an archive that is cut short, the files before the cut can still be had.
	absent := []error{fs.ErrNotExist, fs.ErrInvalid, mdz.ErrCorrupt, mdz.ErrTar}
	if !slices.ContainsFunc(absent, func(kind error) bool { return errors.Is(err, kind) }) {
		return nil, err
	}
	glob, beneath, err := globAndBeneath(name)
	if err != nil {
		return nil, errors.New(name + ": " + err.Error())
	}
	seen := map[string]bool{}
	for e, err := range a.Entries() {
		if err != nil {
			return paths, err
		}
		path := archive.Clean(e.Name)
		if path != "." && !seen[path] && wanted(e) && (matchesWhole(glob, path) || matchesWhole(beneath, path)) {
			seen[path] = true
			paths = append(paths, path)
		}
	}
	return paths, nil
}

func matchesWhole(glob *regexp.Regexp, path string) bool {
	found := glob.FindStringIndex(path)
	return found != nil && found[0] == 0
}
