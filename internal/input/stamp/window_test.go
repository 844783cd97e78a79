package stamp

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

var (
	testNow = time.Date(2026, time.December, 21, 12, 0, 0, 0, time.UTC)
	// In 2026 its clocks skip from 02:00 to 03:00 on 8 March, and go back from 02:00 to 01:00 on 1 November.
	eastern = zoneOfRule("EST5EDT,M3.2.0,M11.1.0")
)

func windowOf(t *testing.T, since, until string) *Window {
	t.Helper()
	from, err1 := ParseBound(since, testNow)
	to, err2 := ParseBound(until, testNow)
	w, err3 := NewWindow(from, to, eastern, testNow)
	if err := errors.Join(err1, err2, err3); err != nil {
		t.Fatalf("%s to %s: %v", since, until, err)
	}
	return w
}

var bounds = map[string]string{
	"2026-03-04":                  "2026-03-04 00:00:00",
	"2026-03-04 10:10":            "2026-03-04 10:10:00",
	"2026-03-04T10:10:01.5+01:00": "2026-03-04 09:10:01.5Z",
	"04/Mar/2026:10:10:00 +0000":  "2026-03-04 10:10:00Z",
	"@1772619000.000000001":       "2026-03-04 10:10:00.000000001Z",
	"@0":                          "1970-01-01 00:00:00Z",
	"2h":                          "2026-12-21 10:00:00Z",
	"1w1d1.5h30s":                 "2026-12-13 10:29:30Z",
}

func TestReadsBounds(t *testing.T) {
	for text, want := range bounds {
		if b, err := ParseBound(text, testNow); err != nil || describe(b.at) != want {
			t.Errorf("%s is %s, %v; want %s", text, describe(b.at), err, want)
		}
	}
	for _, text := range []string{"10:10", "10:10:00", "2026", "1772619000", "@", "@1772619000123", "2y", "h", "999999999w",
		"2026-02-30", "03/04/2026", "03/04/2026 10:10", "Mar 4 10:10:00", "2026-03-04 10:10 CST", "yesterday"} {
		if b, err := ParseBound(text, testNow); err == nil {
			t.Errorf("%s is taken for %s", text, describe(b.at))
		}
	}
}

func FuzzBound(f *testing.F) {
	for text := range bounds {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if b, err := ParseBound(text, testNow); err == nil && text != "" && !windowOf(t, text, "").Holds(b.at) {
			t.Errorf("the window from %q does not hold its start", text)
		}
	})
}

func TestWindows(t *testing.T) {
	for _, c := range []struct {
		name, since, until string
		inside, outside    []string
	}{
		{"only the start is inside", "2026-03-04 10:10", "2026-03-04 10:20",
			[]string{"2026-03-04 10:10:00", "2026-03-04 10:19:59.999999999", "2026-03-04T15:10:00Z", "Mar 4 15:19:00 UTC"},
			[]string{"2026-03-04 10:09:59.999999999", "2026-03-04 10:20:00", "2026-03-04T10:10:00Z", "10:15:00", "no time"}},
		{"bounds without a zone stay as written", "2026-03-08 02:10", "2026-03-08 02:20",
			[]string{"2026-03-08 02:15:00"}, []string{"2026-03-08 02:25:00", "2026-03-08 03:15:00", "2026-03-08T07:15:00Z"}},
		{"skipped times lie before the change", "2026-03-08T06:59:00Z", "2026-03-08T07:00:00Z",
			[]string{"2026-03-08 01:59:00", "2026-03-08 02:30:00"}, []string{"2026-03-08 03:00:00"}},
		{"a repeated bound is its first showing", "2026-11-01 01:30", "",
			[]string{"2026-11-01T05:30:00Z", "2026-11-01 01:30:00"}, []string{"2026-11-01T05:29:00Z", "2026-11-01 01:29:00"}},
		{"over New Year", "2025-12-31 23:00", "2026-01-01 01:00",
			[]string{"Dec 31 23:30:00", "Jan 1 00:30:00"}, []string{"Dec 31 22:30:00", "Jan 1 01:30:00"}},
		{"over a leap day", "2024-02-28 12:00", "2024-03-01 12:00",
			[]string{"Feb 29 23:00:00", "Mar 1 00:00:00", "Mar 1 00:30:00 CET"}, []string{"Feb 28 11:00:00", "Mar 1 12:00:00"}},
		{"over no leap day", "2026-02-28T23:00Z", "2026-02-28T23:45Z", []string{"Mar 1 00:30:00 CET"}, []string{"Mar 1 00:50:00 CET"}},
		{"over a year", "2020-06-01", "2021-06-02", []string{"Jan 1 00:00:00", "May 31 00:00:00", "Feb 29 00:00:00"}, nil},
		{"nearest an old start", "2020-12-31", "", []string{"Jan 2 00:00:00", "Jun 1 00:00:00"}, []string{"Dec 30 00:00:00", "Aug 1 00:00:00"}},
		{"nearest an end", "", "2026-01-02", []string{"Dec 31 00:00:00"}, []string{"Jan 2 00:00:00", "Jun 1 00:00:00"}},
		{"from this year until now", "2026-01-10", "", []string{"Dec 21 06:00:00"}, []string{"Jan 9 00:00:00", "Dec 30 00:00:00"}},
		{"an age of years", "900d", "", []string{"Dec 21 06:00:00", "Mar 1 00:00:00", "Jul 1 00:00:00"}, nil},
	} {
		w := windowOf(t, c.since, c.until)
		for i, line := range slices.Concat(c.inside, c.outside) {
			if got := w.Holds(new(Reader).Read([]byte(line))); got != (i < len(c.inside)) {
				t.Errorf("%s: it holds %s: %v", c.name, line, got)
			}
		}
	}
}

func TestARepeatedHourIsInsideIfEitherShowingIs(t *testing.T) {
	const step, steps = 20 * minute, 15
	start := time.Date(2026, time.November, 1, 3, 20, 0, 0, time.UTC).Unix()
	shown := func(i int) string { return time.Unix(start+int64(i*step), 0).In(eastern).Format(time.DateTime) }
	for from := range steps {
		var inside []string
		for to := from; to < steps; to++ {
			w := windowOf(t, fmt.Sprint("@", start+int64(from*step)), fmt.Sprint("@", start+int64(to*step)))
			for i := range steps {
				if got := w.Holds(new(Reader).Read([]byte(shown(i)))); got != slices.Contains(inside, shown(i)) {
					t.Errorf("steps %d to %d hold %s: %v", from, to, shown(i), got)
				}
			}
			inside = append(inside, shown(to))
		}
	}
}

func TestAnUnknownZoneIsNotTakenForUTC(t *testing.T) {
	for name, want := range map[string]int64{"": 0, "UTC": 0, "JST-9": 9 * hour, ":<-03>3": -3 * hour} {
		t.Setenv("TZ", name)
		if zone, err := LocalZone(); err != nil || offsetIn(zone, testNow.Unix()) != want {
			t.Errorf("TZ=%s gives %v, %v", name, zone, err)
		}
	}
	t.Setenv("TZ", "Europe/Atlantis")
	if zone, err := LocalZone(); err == nil {
		t.Errorf("it is taken for %v", zone)
	}
}

func sampleRecord(random *rand.Rand) (groups []Summary) {
	var r Reader
	for range 1 + random.IntN(5) {
		var text []byte
		for range 1 + random.IntN(4) {
			text = append(text, usualLines[random.IntN(len(usualLines))][0]+"\n"...)
		}
		groups = append(groups, r.Summarise(text))
	}
	return groups
}

func TestRecordsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		groups := sampleRecord(random)
		record := AppendRecord(nil, groups)
		if got, err := ParseRecord(record, len(groups)); err != nil || !slices.Equal(got, groups) {
			t.Fatalf("%v became %v, %v", groups, got, err)
		}
		if _, err := ParseRecord(record[:random.IntN(len(record))], len(groups)); !errors.Is(err, ErrDamaged) {
			t.Fatalf("a cut record gives %v", err)
		}
		record[0]++
		if _, err := ParseRecord(record, len(groups)); !errors.Is(err, ErrRules) {
			t.Fatalf("a record by other rules gives %v", err)
		}
	}
}

func FuzzRecord(f *testing.F) {
	for seed := range uint64(8) {
		groups := sampleRecord(rand.New(rand.NewPCG(seed, 0)))
		f.Add(AppendRecord(nil, groups), uint8(len(groups)))
	}
	f.Fuzz(func(t *testing.T, record []byte, count uint8) {
		groups, err := ParseRecord(record, int(count))
		if err != nil {
			return
		}
		if again, err := ParseRecord(AppendRecord(nil, groups), len(groups)); err != nil || !slices.Equal(again, groups) {
			t.Errorf("%v became %v, %v", groups, again, err)
		}
	})
}
