package walk

import (
	"iter"
	"strings"
)

// Servers has the files that are named by URLs.
type Servers interface {
	Has(path string) bool
	// Name leaves out what may be secret.
	Name(url string) string
	// Objects yields the URL itself if that names a file, and otherwise the URLs under it. An error ends it.
	Objects(url string) iter.Seq2[string, error]
}

// far judges the objects under a prefix as if their keys were paths.
func (w *walker) far(named string) bool {
	file := File{Path: named, Regular: true, Verdict: w.judge(w.Servers.Name(named))}
	switch {
	case w.Directories == Skip && strings.HasSuffix(named, "/"):
		return true
	case w.Directories != Recurse:
		return w.file(file)
	}
	for url, err := range w.Servers.Objects(named) {
		switch {
		case err != nil:
			return w.fail(named, err)
		case url == named:
			return w.file(file)
		case !w.file(File{Path: url, Walked: true, Regular: true, Verdict: w.JudgePath(strings.TrimPrefix(url, named))}):
			return false
		}
	}
	return true
}
