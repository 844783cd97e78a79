package mdz_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// A loggedLine is a line and what its writer meant by it.
type loggedLine struct {
	text    string
	time    time.Time // its own or the one that it inherits
	isError bool      // it is a JSON object whose level is error
}

// The log runs over New Year in a zone that is two hours ahead of UTC.
var (
	logZone  = time.FixedZone("", 2*60*60)
	logStart = time.Date(2025, time.December, 31, 23, 0, 0, 0, logZone)
)

const logTZ = "EET-2"

// writeLog keeps to one way of writing times for a while, so that groups differ.
func writeLog(r *rand.Rand, entries int) (lines []loggedLine) {
	lines = append(lines, loggedLine{text: "a banner with a needle"})
	style := 0
	for i := range entries {
		at := logStart.Add(time.Duration(i*30+r.IntN(60)) * time.Second)
		if r.IntN(60) == 0 {
			at = logStart.Add(time.Duration(r.IntN(entries*30)) * time.Second)
		}
		if r.IntN(10) == 0 {
			style = r.IntN(6)
		}
		word := []string{"needle", "hay", "hay", "straw", "hay since 2020-01-01 00:00:00"}[r.IntN(5)]
		line := loggedLine{time: at}
		switch style {
		case 0:
			line.time = at.Add(time.Duration(r.IntN(1e9)))
			line.text = line.time.Format("2006-01-02 15:04:05.999999999 ") + word
		case 1:
			line.text = at.In(time.FixedZone("", (r.IntN(24)-12)*60*60)).Format("host - - [02/Jan/2006:15:04:05 -0700] ") + word
		case 2:
			line.text = at.Format(time.Stamp) + " host " + word
		case 3:
			line.text = fmt.Sprint(at.UnixMilli(), " ", word)
		default:
			level := []string{"error", `\u0065rror`, "info", "info", "warn", "info", "info"}[r.IntN(7)]
			line.isError = strings.HasSuffix(level, "rror")
			line.text = fmt.Sprintf(`{"msg":%q,"level":"%s","ts":%d}`, word, level, at.Unix())
		}
		lines = append(lines, line)
		for range r.IntN(90) * (r.IntN(25) / 24) {
			lines = append(lines, loggedLine{text: fmt.Sprintf("\tat frame(%s.go:%d)", word[:3], r.IntN(99)), time: line.time})
			if r.IntN(30) == 0 {
				lines = append(lines, loggedLine{text: `{"level":"error","msg":"needle"}`, time: line.time, isError: true})
			}
		}
	}
	return lines
}

// naiveSelect lists the numbers of the lines that are shown, with a minus for context.
func naiveSelect(lines []loggedLine, q mdz.Query, since, until time.Time) (shown []int64) {
	roles := make([]int64, len(lines))
	var selected int64
	for i, line := range lines {
		isInside := q.Since+q.Until == "" || !line.time.IsZero() && !line.time.Before(since) && line.time.Before(until)
		matches := q.Patterns == nil || strings.Contains(line.text, q.Patterns[0])
		if !isInside || matches == q.Invert || q.Where != nil && !line.isError || selected == q.MaxCount && selected > 0 {
			continue
		}
		selected++
		for near := max(0, i-q.Before); near <= min(i+q.After, len(lines)-1); near++ {
			if roles[near] == 0 {
				roles[near] = -int64(near + 1)
			}
		}
		roles[i] = int64(i + 1)
	}
	return slices.DeleteFunc(roles, func(role int64) bool { return role == 0 })
}

// A searchWay is one way to search one form of a text.
type searchWay func(*mdz.Searcher, func(*mdz.Line) error) (mdz.Summary, error)

// waysToSearch has tiny blocks and groups, and segments that end inside lines.
func waysToSearch(t *testing.T, text []byte) map[string]searchWay {
	inWords := testkit.Layout{Code: "D235", BlockBytes: 200, SegmentBytes: 5003}.Pack(t, text)
	var runs [][]byte
	for run := range slices.Chunk(slices.Collect(bytes.Lines(text)), 150) {
		runs = append(runs, slices.Concat(run...))
	}
	someIndexes := func(number int, index []byte) []byte { return index[:len(index)*min(1, number%3)] }
	ways := map[string]searchWay{
		"plain": func(s *mdz.Searcher, report func(*mdz.Line) error) (mdz.Summary, error) {
			return s.SearchText(t.Context(), bytes.NewReader(text), report)
		},
		"pipe": func(s *mdz.Searcher, report func(*mdz.Line) error) (mdz.Summary, error) {
			return s.Search(t.Context(), io.MultiReader(bytes.NewReader(inWords)), report)
		},
	}
	for name, file := range map[string][]byte{
		"words": inWords, "indexed": packIndexed(t, runs, nil), "partly indexed": packIndexed(t, runs, someIndexes),
		"indexed and cut": packIndexed(t, cutEvery(text, 3001), nil),
	} {
		ways[name] = func(s *mdz.Searcher, report func(*mdz.Line) error) (mdz.Summary, error) {
			return s.Search(t.Context(), bytes.NewReader(file), report)
		}
		opened := open(t, file)
		ways["shards of "+name] = func(s *mdz.Searcher, report func(*mdz.Line) error) (all mdz.Summary, err error) {
			const shards = 4
			for i := range shards {
				summary, fault := s.SearchShard(t.Context(), opened, i+1, shards, report)
				all.Selected += summary.Selected
				err = errors.Join(err, fault)
			}
			return all, err
		}
	}
	return ways
}

func shownBy(way searchWay, s *mdz.Searcher) (shown []int64, err error) {
	_, err = way(s, func(l *mdz.Line) error {
		if shown = append(shown, l.Number); l.Context {
			shown[len(shown)-1] = -l.Number
		}
		return nil
	})
	return shown, err
}

func textOf(lines []loggedLine) (text []byte) {
	for _, line := range lines {
		text = append(text, line.text+"\n"...)
	}
	return text
}

func TestTimesAndFieldsSelectWhatWasMeantInEveryWay(t *testing.T) {
	t.Setenv("TZ", logTZ)
	r := testkit.Random(1)
	lines := writeLog(r, 250)
	ways := waysToSearch(t, textOf(lines))
	rounds := 36
	if testing.Short() {
		rounds = 7
	}
	for round := range rounds {
		// Bounds lie on a line's time, or next to it.
		bound := func() time.Time { return lines[1+r.IntN(len(lines)-1)].time.Add(time.Duration(r.IntN(2))) }
		since := bound()
		until := since.Add(time.Duration(r.IntN(3000)*r.IntN(2))*time.Second + 1)
		q := mdz.Query{Since: since.Format("2006-01-02 15:04:05.999999999"), Until: until.UTC().Format(time.RFC3339Nano), DetectBinary: true}
		if round%3 == 0 {
			q.Where = []string{"level=error"}
		}
		switch round % 12 {
		case 3, 6:
			q.Since, q.Until = "", ""
		case 4:
			q.Since, since = "", time.Time{}
		case 5:
			q.Until, until = "", until.AddDate(1, 0, 0)
		}
		if r.IntN(2) == 0 {
			q.Patterns = []string{"needle"}
			q.Invert = r.IntN(3) == 0
		}
		if r.IntN(3) == 0 {
			q.Before, q.After, q.MaxCount = r.IntN(30), r.IntN(30), int64(r.IntN(3))
		}
		want := naiveSelect(lines, q, since, until)
		selected := int64(len(slices.DeleteFunc(slices.Clone(want), func(number int64) bool { return number < 0 })))
		s := newSearcher(t, q, mdz.WithThreads(2))
		for name, way := range ways {
			got, err := shownBy(way, s)
			counted, countErr := way(s, nil)
			if err != nil || countErr != nil || !slices.Equal(got, want) || counted.Selected != selected {
				t.Fatalf("%s, %+v:\n got %v, and counted %d, %v, %v\nwant %v", name, q, got, counted.Selected, err, countErr, want)
			}
		}
	}
}

func TestWhatUsersOfLogsRelyOn(t *testing.T) {
	t.Setenv("TZ", "UTC")
	window := mdz.Query{Since: "2026-03-04 10:10", Until: "2026-03-04 10:20"}
	where := func(conditions ...string) mdz.Query { return mdz.Query{Where: conditions} }
	// A line that starts with + is selected.
	for name, c := range map[string]struct {
		query mdz.Query
		lines []string
	}{
		"syslog runs over New Year": {mdz.Query{Since: "2025-12-31 23:00", Until: "2026-01-01 01:00"},
			[]string{"Dec 31 22:59:59 a", "+Dec 31 23:59:59 b", "+Jan  1 00:00:01 c", "Jan  1 01:00:00 d"}},
		"zones are compared as instants": {window,
			[]string{"2026-03-04T10:15:00+01:00", "+2026-03-04T11:15:00+01:00", "+[04/Mar/2026:02:15:00 -0800]", "+2026-03-04T15:45:00+05:30"}},
		"only a line's first time counts": {window,
			[]string{"+2026-03-04 10:15:00 since 2020-01-01 00:00:00", "2026-03-04 11:00:00 since 2026-03-04 10:15:00"}},
		"a stack trace follows its entry, and a banner is in no window": {mdz.Query{Until: window.Until},
			[]string{"banner", "+2026-03-04 10:15:00 panic", "+\tat a", "+", "2026-03-04 10:25:00 panic", "\tat b"}},
		"fractions and zeros come and go": {mdz.Query{Since: "2026-03-04 09:00:00.5", Until: "2026-03-04 09:01"},
			[]string{"2026-03-04 09:00:00", "+2026-03-04 9:00:00,5", "+2026-3-4 9:00:01", "+Mar 4 9:00:59.999999", "2026-03-04 09:00:00.49"}},
		"the size of an epoch time tells its unit": {window,
			[]string{`+{"ts":1772619000000}`, `{"ts":"1772618999999999"}`, `+{"ts":"1772619000000000"}`, "1772619600000 a", "+1772619599999999999 b"}},
		"a few odd dates are parts of messages": {window,
			[]string{"+2026-03-04 10:15:00 dump", "+03/04/2026 12:00:00", "+12:00:00", "2026-03-04 10:25:00"}},
		"a named field and format decide": {mdz.Query{Since: window.Since, TimeField: "a.at", TimeFormat: "%d/%m/%Y %R"},
			[]string{`+{"a":{"at":"04/03/2026 10:15"}}`, `+{"ts":1600000000}`, `{"a":{"at":"03/03/2026 10:15"},"ts":1772619000}`}},
		"a byte-order mark and CRLF change nothing": {mdz.Query{Since: window.Since, Where: []string{"a=1"}},
			[]string{"+\ufeff{\"ts\":1772619000,\"a\":1}\r", "{\"ts\":1772619000,\"a\":2}\r", "+{\"a\":1}\r"}},
		"neighbouring ids differ, and nothing is octal": {where("id=9007199254740993", "n=010"),
			[]string{`+{"id":9007199254740993,"n":10}`, `{"id":9007199254740992,"n":10}`, `{"id":9007199254740993,"n":8}`}},
		"keys repeat, differ in case, hold dots and have escapes": {where(`a\.b=é`),
			[]string{`+{"a.b":1,"a.b":"é"}`, `{"a.b":"é","a.b":1}`, `{"A.B":"é"}`, `{"a":{"b":"é"}}`, `+{"a\u002eb":"\u00E9"}`}},
		"junk costs only its own line": {where("a=1"), []string{"junk", `+{"a":1}`, `{"a":1,"b":"cu`, "\xff{", `+{"a":1}`}},
	} {
		t.Run(name, func(t *testing.T) {
			var want []int64
			for i, line := range c.lines {
				if rest, isSelected := strings.CutPrefix(line, "+"); isSelected {
					want = append(want, int64(i+1))
					c.lines[i] = rest
				}
			}
			for name, way := range waysToSearch(t, []byte(strings.Join(c.lines, "\n"))) {
				if got, err := shownBy(way, newSearcher(t, c.query)); err != nil || !slices.Equal(got, want) {
					t.Errorf("%s: got %v, %v, want %v", name, got, err, want)
				}
			}
		})
	}
}

func TestATextThatCannotAnswerSaysSoInEveryWay(t *testing.T) {
	window := mdz.Query{Since: "2026-03-04", Patterns: []string{"nowhere_at_all"}}
	where := mdz.Query{Where: []string{"missing_key=missing_value"}}
	prose := strings.Repeat("some words on a line\n", 400)
	stray := "2020-01-01 00:00:00\n"
	deep := `{"missing_key":"missing_value","a":` + strings.Repeat("[", 10_000) + "\n"
	for name, c := range map[string]struct {
		query mdz.Query
		text  string
		want  error
		cause string
	}{
		"no time":                    {window, prose, mdz.ErrNoTime, "no times"},
		"a time of day with no date": {window, strings.Repeat("10:10:00 up and running\n", 400), mdz.ErrNoTime, "no date"},
		"day or month first":         {window, strings.Repeat(stray+strings.Repeat("03/04/2026 10:10:00 up\n", 5), 80), mdz.ErrNoTime, "month first"},
		"another format":             {mdz.Query{Since: "2h", TimeFormat: "%D"}, stray + prose, mdz.ErrNoTime, "no times"},
		"no JSON":                    {where, prose + "[1]\n{\"cut\n", mdz.ErrNotJSON, "JSON"},
		"too deep":                   {where, prose + "{}\n" + deep, mdz.ErrLimit, "10000 deep"},
		"one time at the end":        {window, prose + stray, nil, ""},
		"one time at the start":      {window, stray + prose, nil, ""},
		"one object":                 {where, prose + "{}\n" + prose, nil, ""},
		"no line":                    {mdz.Query{Since: "2h", Where: where.Where}, "", nil, ""},
	} {
		for wayName, way := range waysToSearch(t, []byte(c.text)) {
			if _, err := way(newSearcher(t, c.query), nil); !errors.Is(err, c.want) || !strings.Contains(fmt.Sprint(err), c.cause) {
				t.Errorf("%s, %s: got %v, want %v", name, wayName, err, c.want)
			}
		}
	}
}

func TestTimesAreFoundInUTF16AndBetweenNULs(t *testing.T) {
	t.Setenv("TZ", logTZ)
	lines := writeLog(testkit.Random(2), 100)
	since, until := lines[len(lines)/2].time, logStart.AddDate(0, 0, 1)
	q := mdz.Query{Since: since.Format(time.RFC3339Nano), DetectBinary: true}
	want := int64(len(naiveSelect(lines, q, since, until)))
	text := textOf(lines)
	for _, encoded := range [][]byte{
		encodeAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text), bytes.ReplaceAll(text, []byte("y\n"), []byte("y\x00")),
	} {
		for name, way := range waysToSearch(t, encoded) {
			if got, err := way(newSearcher(t, q), nil); err != nil || got.Selected != want {
				t.Errorf("%s: got %d lines, %v, want %d", name, got.Selected, err, want)
			}
		}
	}
}

func TestNoTimeIsInheritedAcrossDamage(t *testing.T) {
	trace := strings.Repeat("\tat a frame\n", 100)
	file := testkit.Layout{Code: "D235", BlockBytes: 200}.Pack(t, []byte("@ 2026-03-04T10:00:00Z\n"+trace+"2020-01-01T00:00:00Z\n"+trace))
	s := testkit.Segments(t, file)[0]
	file = flipped(file, 8*int(s.BlocksOffset+s.Blocks[6].End()-1))
	got, err := newSearcher(t, mdz.Query{Since: "2026-01-01"}).Search(t.Context(), bytes.NewReader(file), nil)
	if !errors.Is(err, mdz.ErrCorrupt) || got.Selected != s.Blocks[6].Before.Newlines {
		t.Errorf("got %d lines, %v, want %d", got.Selected, err, s.Blocks[6].Before.Newlines)
	}
}

func TestRefusesMalformedTimesAndFields(t *testing.T) {
	for _, q := range []mdz.Query{
		{Since: "10:10"}, {Until: "soon"}, {Since: "1h", Until: "2h"}, {TimeFormat: "%T"}, {TimeField: "a..b"}, {Where: []string{"a"}},
	} {
		if _, err := mdz.NewSearcher(q); !errors.Is(err, mdz.ErrOption) {
			t.Errorf("%+v gives %v", q, err)
		}
	}
}

func ExampleQuery_timesAndFields() {
	log := `{"time":"2026-03-04T10:09:00Z","status":503}
{"time":"2026-03-04T10:11:00Z","status":200}
{"time":"2026-03-04T10:12:00Z","status":500}
`
	searcher, err := mdz.NewSearcher(mdz.Query{Since: "2026-03-04T10:10Z", Where: []string{"status>=500"}})
	if err != nil {
		panic(err)
	}
	_, err = searcher.SearchText(context.Background(), strings.NewReader(log), func(line *mdz.Line) error {
		_, err := fmt.Printf("%s\n", line.Text)
		return err
	})
	if err != nil {
		panic(err)
	}
	// Output: {"time":"2026-03-04T10:12:00Z","status":500}
}
