package cli

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func TestAPartOfPlainTextIsThatOfItsCompressedFile(t *testing.T) {
	parts := []part{byteRange{3, 4}, byteRange{endless, endless}, lineRange{2, 3}, lineRange{3, endless}, lineRange{9, 9}}
	for n := range 5 {
		parts = append(parts, firstLines(n), lastLines(n), shard{n + 1, 5})
	}
	for _, text := range []string{"", "\n", "one", "one\n\nthree\nfour", "one\r\ntwo\r\n", "a\n" + strings.Repeat("long ", 30_000) + "\nz\n"} {
		packed := testkit.Layout{Level: 1}.Pack(t, []byte(text))
		file, err := mdz.Open(bytes.NewReader(packed), int64(len(packed)))
		testkit.Check(t, err)
		plain := &plainFile{text: io.NewSectionReader(strings.NewReader(text), 0, int64(len(text)))}
		for _, p := range parts {
			var got, want bytes.Buffer
			testkit.Check(t, writePart(&got, plain, p))
			testkit.Check(t, writePart(&want, file, p))
			if got.String() != want.String() {
				t.Errorf("%T%v of %.20q: got %.20q, want %.20q", p, p, text, &got, &want)
			}
		}
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{"0": 0, "250": 250 * time.Millisecond, "1.5s": 1500 * time.Millisecond, "2m": 2 * time.Minute} {
		if got, err := parseDuration(text); got != want || err != nil {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-1s", "1.5", "soon", "99999999999999999999"} {
		if got, err := parseDuration(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}
