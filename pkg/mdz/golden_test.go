package mdz_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(append([]string{"..", ".."}, path...)...))
	check(t, err)
	return data
}

// The golden files were written by released versions, and are never regenerated.
func TestGoldenFilesOpen(t *testing.T) {
	listed := strings.Split(strings.TrimSpace(string(readFile(t, "testdata", "golden", "TEXTS.sha256"))), "\n")
	if found, _ := filepath.Glob(filepath.Join("..", "..", "testdata", "golden", "*.mdz")); len(found) != len(listed) {
		t.Fatalf("%d files are listed and %d are there", len(listed), len(found))
	}
	for _, line := range listed {
		want, name, _ := strings.Cut(line, "  ")
		t.Run(name, func(t *testing.T) {
			file := readFile(t, "testdata", "golden", name)
			text, err := decompress(file)
			if sum := sha256.Sum256(text); err != nil || hex.EncodeToString(sum[:]) != want {
				t.Fatalf("got %d bytes with another checksum, %v", len(text), err)
			}
			if testing.Short() && len(text) > 4<<20 {
				return
			}
			agree(t, file, text, strings.Contains(name, "Fib") || strings.Contains(name, "joined"))
			var half bytes.Buffer
			_, err = open(t, file).WriteRange(&half, int64(len(text)/2), int64(len(text)))
			check(t, err)
			same(t, "the second half", half.Bytes(), text[len(text)/2:])
			sameAsPlain(t, mdz.Query{Patterns: []string{"1914"}}, file, text)
			if strings.Contains(name, "parity") || strings.Contains(name, "guard") {
				recoversExactly(t, "a burst", overwritten(file, 10, make([]byte, min(4096, len(file)/20))), text)
			}
		})
	}
}

func TestTheGoldenSignatureFindsItsWords(t *testing.T) {
	file := readFile(t, "testdata", "golden", "v2-signature.mdz")
	text, err := decompress(file)
	check(t, err)
	words := regexp.MustCompile(`\pL{4,}`).FindAllString(string(text), -1)
	for i := len(words) - 1; i >= 0; i -= 2000 {
		sameAsPlain(t, mdz.Query{Patterns: []string{strings.ToLower(words[i])}, IgnoreCase: true}, file, text)
	}
}

// Only an index that is understood keeps the search away from the damaged block.
func TestTheGoldenIndexIsUsed(t *testing.T) {
	file := readFile(t, "testdata", "golden", "v2-index.mdz")
	s := testkit.Segments(t, file)[0]
	file = overwritten(file, int(s.BlocksOffset+s.Blocks[4].Offset), []byte("damage"))
	for _, pattern := range []string{"landmark7xyzzy_quux", "10.3.65.7", "T23:59:57", "9f4ef6a7"} {
		got, err := search(newSearcher(t, mdz.Query{Patterns: []string{pattern}, Fixed: true}).Search, bytes.NewReader(file))
		if err != nil || bytes.Count(got, []byte("landmark")) != 1 {
			t.Errorf("%s: got %q, %v", pattern, got, err)
		}
	}
}

// The blocks are damaged, so the entries can come only from the table.
func TestTheGoldenArchiveHasItsTable(t *testing.T) {
	file := readFile(t, "testdata", "golden", "v2-archive.mdz")
	file = overwritten(file, int(testkit.Segments(t, file)[0].BlocksOffset), []byte("damage"))
	a, err := mdz.OpenArchive(bytes.NewReader(file), int64(len(file)))
	check(t, err)
	var got []string
	for entry, err := range a.Entries() {
		check(t, err)
		got = append(got, fmt.Sprintf("%.12s %v %d %s %d", entry.Name, entry.Mode, entry.Size, entry.Link, entry.ModTime.Unix()-1_700_000_000))
	}
	want := []string{
		"src/ drwxr-xr-x 0  0", "src/main.c -rw-r--r-- 30000  0", "src/empty -rw------- 0  0", "src/longlong -rw-r--r-- 9000  0",
		"src/hard -rw-r--r-- 0 src/main.c 0", "src/soft Lrwxrwxrwx 0 main.c 0",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// Sizes may improve from one release to the next, but not from one processor or build to another.
func TestEveryBuildWritesTheSameBytes(t *testing.T) {
	sum := sha256.New()
	for _, level := range []int{1, 6, 9} {
		sum.Write(compress(t, testkit.Mixed(7, 150_000), mdz.WithLevel(level), mdz.WithParity(level)))
		records := slices.Concat(testkit.Source(7, 50_000), testkit.Log(7, 50_000), testkit.Table(7, 30_000))
		sum.Write(compress(t, records, mdz.WithLevel(level), mdz.WithIndex(true)))
	}
	sum.Write(compress(t, testkit.Log(7, 600_000))) // long enough for its numbers to be tried on a sample
	if got := hex.EncodeToString(sum.Sum(nil)[:8]); got != "0f20edc3899545c9" {
		t.Errorf("got %s; if the compressor was changed on purpose, put that here", got)
	}
}

func TestTheFileInTheFormatDocumentIsWhatItSays(t *testing.T) {
	var file []byte
	for _, row := range regexp.MustCompile("(?m)^\\| \\d+ \\| `([0-9a-f ]+)` \\|").FindAllSubmatch(readFile(t, "docs", "format.md"), -1) {
		data, err := hex.DecodeString(strings.ReplaceAll(string(row[1]), " ", ""))
		check(t, err)
		file = append(file, data...)
	}
	agree(t, file, []byte("to be or not to be\n"), false)
}
