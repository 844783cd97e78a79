package printer

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// printed searches texts that are named a, b and so on. Messages stand in the output, at their place.
func printed(t *testing.T, q mdz.Query, o Options, texts ...string) (string, *Printer) {
	t.Helper()
	searcher, err := mdz.NewSearcher(q)
	testkit.Check(t, err)
	var out strings.Builder
	o.Say = func(message string) { fmt.Fprintf(&out, "(%s)\n", message) }
	o.Complain = func(name string, err error) { fmt.Fprintf(&out, "(%s: %v)\n", name, err) }
	var tasks []Task
	for i, text := range texts {
		tasks = append(tasks, Task{Name: string(rune('a' + i)), Run: func(ctx context.Context, j *Job) error {
			if text == "fails" {
				return errors.New("no such file")
			}
			_, err := j.Print(Text{Named: true, Search: func(report func(*mdz.Line) error) (mdz.Summary, error) {
				return searcher.SearchText(ctx, strings.NewReader(text), report)
			}})
			return err
		}})
	}
	p := New(&out, o)
	p.Run(t.Context(), 3, slices.Values(tasks))
	return out.String(), p
}

func TestEachFormOfOutput(t *testing.T) {
	for _, c := range []struct {
		options Options
		after   int
		want    string
	}{
		{Options{Numbers: true, Offsets: true}, 0, "a:1:0:a hit\na:4:10:hit\nc:1:0:hit\n"},
		{Options{OnlyMatching: true, Offsets: true, NullAfterName: true}, 0, "a\x002:hit\na\x0010:hit\nc\x000:hit\n"},
		{Options{GroupSeparator: new("--")}, 1, "a:a hit\na-x\n--\na:hit\n--\nc:hit\n"},
		{Options{Count: true}, 0, "a:2\nb:0\nc:1\n"},
		{Options{List: ListMatching}, 0, "a\nc\n"},
		{Options{List: ListOthers, JSON: true}, 0, `{"file":"b"}` + "\n"},
		{Options{List: ListOthers, Colour: true, Escape: strings.ToUpper}, 0, "\x1b[35m\x1b[KB\x1b[m\x1b[K\n"},
		{Options{Quiet: true}, 0, ""},
	} {
		got, p := printed(t, mdz.Query{Patterns: []string{"hit"}, After: c.after}, c.options, "a hit\nx\ny\nhit\n", "none\n", "hit")
		if got != c.want || !p.Selected || p.Failed {
			t.Errorf("%+v: got %q, want %q", c.options, got, c.want)
		}
	}
}

func TestLinesAndMessagesKeepTheOrderOfTheFiles(t *testing.T) {
	// The long texts have more output than a job may keep before its turn.
	const lines = keptBytes / 100
	line := strings.Repeat("hit ", 30) + "\n"
	long := strings.Repeat(line, lines)
	got, p := printed(t, mdz.Query{Patterns: []string{"hit"}, DetectBinary: true}, Options{MentionsBinary: true}, long, "fails", "\x00hit\n", long)
	want := strings.Repeat("a:"+line, lines) + "(b: no such file)\n(c: binary file matches)\n" + strings.Repeat("d:"+line, lines)
	testkit.Same(t, "the output", []byte(got), []byte(want))
	if !p.Failed {
		t.Error("the failure is not noted")
	}
}

func TestJSONStringsAreThoseOfPackageJSON(t *testing.T) {
	for _, text := range [][]byte{nil, testkit.Noise(1, 5000), testkit.Mixed(1, 2000), []byte("<\u2028\u2029\ufffd\x7f>")} {
		var want bytes.Buffer
		encoder := json.NewEncoder(&want)
		encoder.SetEscapeHTML(false)
		testkit.Check(t, encoder.Encode(string(text)))
		testkit.Same(t, "quoted", append(appendJSONString(nil, text), '\n'), want.Bytes())
	}
}
