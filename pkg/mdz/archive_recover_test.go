package mdz_test

import (
	"bytes"
	"errors"
	"io/fs"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// ruin overwrites so much of a block that no guard can undo it.
func ruin(t *testing.T, file []byte, segment, block int) []byte {
	t.Helper()
	s := testkit.Segments(t, file)[segment]
	ruined := slices.Clone(file)
	b := s.Blocks[block]
	copy(ruined[s.BlocksOffset+b.Offset+8:s.BlocksOffset+b.End()], testkit.Noise(1, 20_000))
	return ruined
}

func TestRecoverNamesTheFilesThatItCannotVerify(t *testing.T) {
	files := chapters(70, 30_000)
	text := tarOf(t, files...)
	file := archiveOf(t, text, mdz.WithLevel(1))
	if _, recovery, err := recoverText(file); err != nil || len(recovery.UnverifiedFiles) > 0 {
		t.Fatalf("a sound archive: got %q, %v", recovery.UnverifiedFiles, err)
	}

	damaged := ruin(t, file, 0, 1)
	_, recovery, err := recoverText(damaged)
	check(t, err)
	// A name is also due when only its header is damaged, which reading the file does not show.
	a := openArchive(t, damaged)
	var unreadable []string
	for _, f := range files {
		content, err := fs.ReadFile(a, f.name)
		if errors.Is(err, mdz.ErrCorrupt) {
			unreadable = append(unreadable, f.name)
		} else if string(content) != f.content {
			t.Fatalf("%s is wrong: %v", f.name, err)
		}
	}
	named := recovery.UnverifiedFiles
	if n := len(unreadable); n == 0 || n == len(files) || len(named) < n || len(named) > n+1 || !slices.Equal(named[:n], unreadable) {
		t.Errorf("named %q, where %q cannot be read", named, unreadable)
	}
}

func TestWithoutATableRecoverNamesWhatHeadersShow(t *testing.T) {
	files := chapters(4, 10_000)
	text := tarOf(t, files...)
	file := testkit.Layout{Code: "D235", BlockBytes: 2000}.Pack(t, text)
	s := testkit.Segments(t, file)[0]
	cutAt := s.BlocksOffset + s.Blocks[s.BlockAt(26_000)].Offset
	cut := ruin(t, file, 0, s.BlockAt(5000))[:cutAt]
	_, recovery, err := recoverText(cut)
	if want := []string{files[0].name, files[2].name}; err != nil || !slices.Equal(recovery.UnverifiedFiles, want) {
		t.Errorf("got %q, %v", recovery.UnverifiedFiles, err)
	}

	a := openArchive(t, file[:cutAt])
	names, err := entryNames(a)
	if len(names) != 3 || !errors.Is(err, mdz.ErrCorrupt) {
		t.Errorf("a cut archive lists %q, %v", names, err)
	}
	if content, err := fs.ReadFile(a, files[1].name); !bytes.Equal(content, []byte(files[1].content)) {
		t.Errorf("a file before the cut: %v", err)
	}
	for _, f := range files[2:] {
		if _, err := fs.ReadFile(a, f.name); err == nil || errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: got %v", f.name, err)
		}
	}
}
