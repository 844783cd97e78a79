package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io/fs"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/pkg/mdz"
)

type memberJSON struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Size int64  `json:"size"`
	Mode string `json:"mode"`
	Time string `json:"time"`
	Link string `json:"link,omitempty"`
	// These hold the exact bytes of a name that JSON cannot.
	NameBase64 []byte `json:"name_base64,omitempty"`
	LinkBase64 []byte `json:"link_base64,omitempty"`
}

type archiveListing struct {
	archiveRun
	verbose, asJSON bool
}

func newArchiveList() *cobra.Command {
	var l archiveListing
	command := &cobra.Command{
		Use:     "list ARCHIVE [NAME...]",
		Short:   "List the files of an archive",
		Long:    "Print the name of each entry, as tar -t does: of those that are named, or of all.\n" + globsHelp,
		Example: "  mdz archive list src.tar.mdz\n  mdz archive list --json src.tar.mdz '*.c'",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return l.run(args[0], func(a *mdz.Archive) error { return l.list(a, args[1:]) })
		},
	}
	flags := command.Flags()
	flags.BoolVarP(&l.verbose, "verbose", "v", false, "also print mode, size, time and the targets of links")
	flags.BoolVar(&l.asJSON, "json", false, "print one JSON object an entry")
	l.reading.addFlags(flags)
	return command
}

func (l *archiveListing) list(a *mdz.Archive, names []string) error {
	names, globErr := expandGlobs(a, names, anyEntry)
	selection := archive.Select(names)
	out := bufio.NewWriterSize(standardOutput(), 64<<10)
	encoder := newJSONEncoder(out)
	for e, err := range a.Entries() {
		switch {
		case err != nil || len(names) > 0 && !selection.Picks(archive.Clean(e.Name)):
		case l.asJSON:
			err = encoder.Encode(entryAsJSON(e))
		case l.verbose:
			_, err = out.WriteString(longEntry(e))
		default:
			_, err = out.WriteString(quoteAsTar(e.Name) + "\n")
		}
		if err != nil {
			return cmp.Or(out.Flush(), err)
		}
	}
	if err := cmp.Or(out.Flush(), globErr); err != nil {
		return err
	}
	for name, err := range selection.Misses() {
		l.fail(name, err)
	}
	return nil
}

// entryType returns the word for JSON, and the letter that tar -tv shows.
func entryType(e mdz.Entry) (word string, letter byte) {
	if e.HardLink {
		return "hardlink", 'h'
	}
	switch e.Mode.Type() {
	case 0:
		return "file", '-'
	case fs.ModeDir:
		return "directory", 'd'
	case fs.ModeSymlink:
		return "symlink", 'l'
	case fs.ModeNamedPipe:
		return "pipe", 'p'
	case fs.ModeDevice:
		return "device", 'b'
	case fs.ModeDevice | fs.ModeCharDevice:
		return "device", 'c'
	default:
		return "other", '?'
	}
}

// specialBits gives each one's value in an octal mode, and its place and letters in ls's.
var specialBits = [...]struct {
	bit               fs.FileMode
	octal             fs.FileMode
	place             int
	executable, plain byte
}{
	{fs.ModeSetuid, 0o4000, 3, 's', 'S'},
	{fs.ModeSetgid, 0o2000, 6, 's', 'S'},
	{fs.ModeSticky, 0o1000, 9, 't', 'T'},
}

func longEntry(e mdz.Entry) string {
	mode := []byte(e.Mode.Perm().String())
	_, mode[0] = entryType(e)
	for _, special := range specialBits {
		switch {
		case e.Mode&special.bit == 0:
		case mode[special.place] == 'x':
			mode[special.place] = special.executable
		default:
			mode[special.place] = special.plain
		}
	}
	link := ""
	if e.HardLink {
		link = " link to " + quoteAsTar(e.Link)
	} else if e.Mode.Type() == fs.ModeSymlink {
		link = " -> " + quoteAsTar(e.Link)
	}
	return fmt.Sprintf("%s %11d %s %s%s\n", mode, e.Size, e.ModTime.Format("2006-01-02 15:04"), quoteAsTar(e.Name), link)
}

func entryAsJSON(e mdz.Entry) memberJSON {
	mode := e.Mode.Perm()
	for _, special := range specialBits {
		if e.Mode&special.bit != 0 {
			mode |= special.octal
		}
	}
	out := memberJSON{Name: e.Name, Size: e.Size, Mode: fmt.Sprintf("%04o", uint32(mode)), Time: e.ModTime.UTC().Format(time.RFC3339Nano), Link: e.Link}
	out.Type, _ = entryType(e)
	if !utf8.ValidString(e.Name) {
		out.NameBase64 = []byte(e.Name)
	}
	if !utf8.ValidString(e.Link) {
		out.LinkBase64 = []byte(e.Link)
	}
	return out
}

// quoteAsTar escapes a name as GNU tar does in a UTF-8 locale, so that it takes one line and cannot command a terminal.
func quoteAsTar(name string) string {
	const special, letters = "\\\a\b\f\n\r\t\v", `\abfnrtv`
	var out strings.Builder
	out.Grow(len(name))
	for name != "" {
		r, size := utf8.DecodeRuneInString(name)
		isInvalid := r == utf8.RuneError && size == 1
		switch i := strings.IndexByte(special, name[0]); {
		case i >= 0:
			out.WriteString(`\` + letters[i:i+1])
		case !isInvalid && (unicode.IsGraphic(r) || unicode.In(r, unicode.Cf, unicode.Co)):
			out.WriteString(name[:size])
		default:
			for _, b := range []byte(name[:size]) {
				fmt.Fprintf(&out, `\%03o`, b)
			}
		}
		name = name[size:]
	}
	return out.String()
}
