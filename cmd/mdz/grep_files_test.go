package main

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func gzipped(t *testing.T, text []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := gzip.NewWriterLevel(&file, gzip.BestSpeed)
	check(t, err)
	_, err = w.Write(text)
	check(t, err)
	check(t, w.Close())
	return file.Bytes()
}

// Some files have more output than a job may keep, and there are more files than jobs.
func TestManyFilesArePrintedInOrder(t *testing.T) {
	t.Parallel()
	needTool(t, "grep", "GNU grep")
	plain, packed := t.TempDir(), t.TempDir()
	book := testkit.Prose(1, 700_000)
	var names []string
	for i := range 80 {
		text := book[i*1000:][:i*20]
		if i%30 == 5 {
			text = book
		}
		name := fmt.Sprint("file", i)
		names = append(names, name)
		write(t, plain, name, text)
		switch i % 4 {
		case 0:
			text = gzipped(t, text)
		case 1:
			text = testkit.Layout{Level: 1}.Pack(t, text)
		}
		write(t, packed, name, text)
	}
	names = slices.Insert(names, 40, "missing")
	for _, flags := range []string{"-n e", "-C1 1914", "-c 1914", "-L 1914", "-m1 -Z 1914", "-q 1914"} {
		sameAsGrep(t, plain, packed, append(strings.Fields(flags), names...))
	}
}

func TestFilesArePickedAsGNUGrepPicksThem(t *testing.T) {
	t.Parallel()
	needTool(t, "grep", "GNU grep")
	dir := t.TempDir()
	for _, path := range strings.Fields("a.c b.h .hidden x1.log [odd] src/c.c src/d.h src/gen/e.c gen/f.c .git/g") {
		write(t, filepath.Join(dir, "top", filepath.Dir(path)), filepath.Base(path), []byte("word\n"))
	}
	for link, target := range map[string]string{"link.c": "a.c", "linked": "src", "src/up": "..", "broken": "nowhere"} {
		check(t, os.Symlink(target, filepath.Join(dir, "top", link)))
	}
	sorted := func(r result) string {
		return fmt.Sprint(r.status, slices.Sorted(strings.Lines(string(r.stdout))), bytes.Count(r.stderr, []byte("\n")))
	}
	for _, args := range []string{
		"-r", "-r top/", "-R top", "-Rs top", "-r top/linked top/link.c", "-r top/a.c", "top top/a.c",
		"-r --include=*.c", "-r --exclude=*.c", "-r --include=*.c --exclude=a*", "-r --exclude=*.c --include=a*", "-r --include=*.[!c] --include=?[[:digit:]].*",
		`-r --include=\[odd]`, "-r --include=[odd", "-r --exclude=.*", "-r --exclude-dir=gen/ top", "-r --exclude-dir=.* top", "-r --exclude-dir=src top/src top/gen",
		"--include=*.h top/a.c top/b.h", "--exclude=src/*.c top/src/gen/e.c top/a.c", "-R --exclude=broken --exclude-dir=up top",
	} {
		flags := append([]string{"grep", "word"}, strings.Fields(args)...)
		if got, want := sorted(run(t, dir, append([]string{"mdz"}, flags...)...)), sorted(run(t, dir, flags...)); got != want {
			t.Errorf("%s:\n got %q\nwant %q", args, got, want)
		}
	}
}

func TestLineBufferedPrintsBeforeThePipeEnds(t *testing.T) {
	t.Parallel()
	command := exec.CommandContext(t.Context(), "mdz", "grep", "--line-buffered", "word")
	in, err := command.StdinPipe()
	check(t, err)
	out, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	_, err = io.WriteString(in, "a word\n")
	check(t, err)
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil || line != "a word\n" {
		t.Errorf("got %q, %v", line, err)
	}
	check(t, in.Close())
	check(t, command.Wait())
}
