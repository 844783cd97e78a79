package stamp

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/input/jsonline"
)

// describe writes a stamp with just the parts that it has.
func describe(s Stamp) string {
	const clock = "01-02 15:04:05.999999999"
	t := time.Unix(s.Seconds, int64(s.Nanos)).UTC()
	yearless := time.Unix(s.Seconds+firstOfMarch(1999), int64(s.Nanos)).UTC().Format(clock)
	return [kinds]string{"none", "dateless", "ambiguous", t.Format("2006-" + clock), t.Format("2006-"+clock) + "Z", yearless, yearless + "Z"}[s.Kind]
}

var usualLines = [][2]string{
	{"2026-03-04T10:10:00Z up", "2026-03-04 10:10:00Z"},
	{"2026-03-04t10:10:00z", "2026-03-04 10:10:00Z"},
	{"2026-03-04 10:10:00,123 INFO up", "2026-03-04 10:10:00.123"},
	{"[2026-03-04T10:10:00.1234567891+05:30] up", "2026-03-04 04:40:00.123456789Z"},
	{"INFO 2026-03-04 10:10:00-0800", "2026-03-04 18:10:00Z"},
	{"2026-03-04 10:10:00-03 LOG", "2026-03-04 13:10:00Z"},
	{"2026-03-04 10:10:00 -03 LOG", "2026-03-04 13:10:00Z"},
	{"2026-03-04 10:10:00 -12 degrees", "2026-03-04 10:10:00"},
	{"2026-03-04 10:10:00 -1234 left", "2026-03-04 10:10:00"},
	{"2026-03-04 10:10:00 - INFO", "2026-03-04 10:10:00"},
	{"2026-03-04 10:10:00-11:10:00", "2026-03-04 10:10:00"},
	{"2026-03-04 10:10:00.5 +0100 CET m=+0.1", "2026-03-04 09:10:00.5Z"},
	{"2026-03-04 10:10:00 UTC [12]", "2026-03-04 10:10:00Z"},
	{"2026-03-04 10:10:00 PST", "2026-03-04 18:10:00Z"},
	{"2026-03-04 10:10:00 ESTABLISHED", "2026-03-04 10:10:00"},
	{"2026-03-04T10:10Z", "2026-03-04 10:10:00Z"},
	{"2026-03-04\t10:10:00\tGET", "2026-03-04 10:10:00"},
	{"2026-03-04,10:10:00", "2026-03-04 10:10:00"},
	{"2026-3-4 9:05:01", "2026-03-04 09:05:01"},
	{"2016-12-31T23:59:60Z", "2017-01-01 00:00:00Z"},
	{"20260304T101000.25+0100 up", "2026-03-04 09:10:00.25Z"},
	{"\ufeff2026-03-04 10:10:00\r\n", "2026-03-04 10:10:00"},
	{`10.0.0.1 - - [04/Mar/2026:10:10:00 -0700] "GET /"`, "2026-03-04 17:10:00Z"},
	{`2001:db8::10:20:30 - - [04/Mar/2026:10:10:00 +0000]`, "2026-03-04 10:10:00Z"},
	{"[Wed Mar 04 10:10:00.123456 2026] [core:error]", "2026-03-04 10:10:00.123456"},
	{"2026/03/04 10:10:00 [error] 7#7", "2026-03-04 10:10:00"},
	{"Mar  4 10:10:00 host sshd[1]: up", "03-04 10:10:00"},
	{"<13>Mar 4 10:10:00 2001.example up", "03-04 10:10:00"},
	{"Feb 29 10:10:00.5 UTC: up", "02-29 10:10:00.5Z"},
	{"Wed Mar  4 10:10:00 2026", "2026-03-04 10:10:00"},
	{"Wed Mar  4 10:10:00 CET 2026", "2026-03-04 09:10:00Z"},
	{"Wed Mar  4 10:10:00 IST 2026: up", "2026-03-04 10:10:00"},
	{"Wed Mar 4 10:10:00 2026 +0200", "2026-03-04 08:10:00Z"},
	{"Wed, 04 Mar 2026 10:10:00 GMT", "2026-03-04 10:10:00Z"},
	{"04-Mar-2026 10:10:00.001 INFO", "2026-03-04 10:10:00.001"},
	{"March 4, 2026 12:10:00 AM main", "2026-03-04 00:10:00"},
	{"Mar 04, 2026 1:10:00 PM main", "2026-03-04 13:10:00"},
	{"I0304 10:10:00.123456 7 main.go:1]", "03-04 10:10:00.123456"},
	{"E20260304 10:10:00.123456 7 main.go:1]", "2026-03-04 10:10:00.123456"},
	{"1772619000 up", "2026-03-04 10:10:00Z"},
	{"[1772619000.25] up", "2026-03-04 10:10:00.25Z"},
	{"1772619000123,up", "2026-03-04 10:10:00.123Z"},
	{`"1772619000123456"`, "2026-03-04 10:10:00.123456Z"},
	{"\ufeff1772619000123456789", "2026-03-04 10:10:00.123456789Z"},
	{"took 00:00:01 at 2026-03-04 10:10:00, since 2020-01-01 00:00:00", "2026-03-04 10:10:00"},

	{`{"msg":"since 2020-01-01 00:00:00","time":"2026-03-04T10:10:00Z"}`, "2026-03-04 10:10:00Z"},
	{`{"a":{"time":1600000000},"ts":1772619000.5}`, "2026-03-04 10:10:00.5Z"},
	{` { "@timestamp" : "1772619000123" }`, "2026-03-04 10:10:00.123Z"},
	{`{"ts":1.7726190001e+09}`, "2026-03-04 10:10:00.1Z"},
	{`{"ts":946684800000}`, "2000-01-01 00:00:00Z"},
	{`{"time":0.25,"timestamp":"2026\/03\/04 10:10:00"}`, "2026-03-04 10:10:00"},
	{`{"time":"00:00:01","\u0074s":"2026-03-04"}`, "2026-03-04 00:00:00"},
	{`{"time":"2026-03-04 10:10:00","time":"2020-01-01 00:00:00","cut`, "2026-03-04 10:10:00"},
	{`{"at":"2026-03-04 10:10:00"}`, "2026-03-04 10:10:00"},
	{`{"ts":01772619000}`, "none"},

	{"03/04/2026 10:10:00 since 2020-01-01 00:00:00", "ambiguous"},
	{"INFO 4.3.26 10:10", "ambiguous"},
	{`{"time":"03/04/2026 10:10:00"}`, "ambiguous"},
	{"10:10:00 up", "dateless"},
	{"03-04 10:10:00.123 up", "dateless"},
	{"    1 ?  00:00:01 init", "none"},
	{"-rw-r--r-- 1 me me 4096 Dec 21 09:28 notes", "none"},
	{"\tat Main.run(Main.java:12)", "none"},
	{"2026-02-30T10:10:00", "dateless"},
	{"2026-03-04 25:10:00", "none"},
	{"valid until 2027-01-01", "none"},
	{"9772619000 is an id", "none"},
	{"17726190001 too", "none"},
	{"", "none"},
}

func TestReadsTheCommonLogs(t *testing.T) {
	for _, c := range usualLines {
		if got := describe(new(Reader).Read([]byte(c[0]))); got != c[1] {
			t.Errorf("%q has %s, want %s", c[0], got, c[1])
		}
	}
}

func TestANamedFieldIsTheOnlyPlace(t *testing.T) {
	r := Reader{Rules: Rules{Field: jsonline.Path{"event", "at"}}}
	for line, want := range map[string]string{
		`{"time":1600000000,"event":{"x":[1],"at":1772619000}}`: "2026-03-04 10:10:00Z",
		`{"time":1600000000,"event":{},"at":1772619000}`:        "none",
		`{"event":{"at":"10:10:00"}}`:                           "dateless",
		`{"event":1772619000}`:                                  "none",
		`2026-03-04 10:10:00`:                                   "none",
	} {
		if got := describe(r.Read([]byte(line))); got != want {
			t.Errorf("%s has %s, want %s", line, got, want)
		}
	}
}

var formattedLines = [][3]string{
	{"%d/%m/%Y %T", "2020-01-01 00:00:00 [03/04/2026 10:10:00.5]", "2026-04-03 10:10:00.5"},
	{"%m/%d/%y %I:%M %p", "3/4/26 12:10 am", "2026-03-04 00:10:00"},
	{"%D %r", "03/04/99 01:10:00 PM", "1999-03-04 13:10:00"},
	{"%y%m%d %H%M%S", "260304 101000 148", "2026-03-04 10:10:00"},
	{"%Y%m%d-%H:%M:%S:%L", "20260304-9:1:2:606|", "2026-03-04 09:01:02.606"},
	{"%m-%d %T.%3N", "03-04 10:10:00.811", "03-04 10:10:00.811"},
	{"%a %B  %e %R %:z", "Wednesday March  4 10:10 +01:00", "03-04 09:10:00Z"},
	{"%F %T %Z", "2026-03-04 10:10:00 IST", "2026-03-04 10:10:00"},
	{"%FT%T%z", "2026-03-04T10:10:00Z", "2026-03-04 10:10:00Z"},
	{"%Y.%j", "day 2026.063", "2026-03-04 00:00:00"},
	{"audit(%s", "type=X msg=audit(1772619000.123:45)", "2026-03-04 10:10:00.123Z"},
	{"%%%F", "100%2026-03-04", "2026-03-04 00:00:00"},
	{"%d.%m.%Y", `{"old":"01.01.2020","time":"04.03.2026"}`, "2026-03-04 00:00:00"},
	{"%d/%m/%Y", "104/03/2026 31/02/2026 04/13/2026", "none"},
}

func TestReadsAFormat(t *testing.T) {
	for _, c := range formattedLines {
		format, err := ParseFormat(c[0])
		if err != nil {
			t.Fatalf("%s: %v", c[0], err)
		}
		r := Reader{Rules: Rules{Format: format}}
		if got := describe(r.Read([]byte(c[1]))); got != c[2] {
			t.Errorf("%s reads %q as %s, want %s", c[0], c[1], got, c[2])
		}
	}
	for format, want := range map[string]string{"%T": "no date", "": "no date", "%j": "no date", "%F %Q": `"%Q"`, "%F %": "ends within"} {
		if _, err := ParseFormat(format); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", format, err, want)
		}
	}
}

// checkTwins compares a reader that has seen other lines with one that has not.
func checkTwins(t *testing.T, used *Reader, line []byte) {
	t.Helper()
	original := bytes.Clone(line)
	fresh := Reader{Rules: used.Rules}
	if got, want := used.Read(line), fresh.Read(line); got != want || !bytes.Equal(line, original) {
		t.Fatalf("%q has %s after other lines, and %s alone", original, describe(got), describe(want))
	}
}

func TestTheLineBeforeChangesNothing(t *testing.T) {
	const alphabet = "0123456789 :-/.,TZe\"\\{}\tI"
	random := rand.New(rand.NewPCG(1, 2))
	var used Reader
	for _, c := range usualLines {
		for range 400 {
			used.Read([]byte(c[0]))
			at := random.IntN(len(c[0]) + 1)
			inserted := alphabet[random.IntN(len(alphabet)):][:random.IntN(2)]
			checkTwins(t, &used, []byte(c[0][:at]+inserted+c[0][min(len(c[0]), at+random.IntN(2)):]))
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range usualLines {
		f.Add([]byte(c[0]), []byte(c[0]))
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var used Reader
		used.Read(first)
		checkTwins(t, &used, second)
	})
}

func FuzzFormat(f *testing.F) {
	for _, c := range formattedLines {
		f.Add(c[0], []byte(c[1]))
	}
	f.Fuzz(func(t *testing.T, text string, line []byte) {
		if format, err := ParseFormat(text); err == nil {
			used := Reader{Rules: Rules{Format: format}}
			used.Read(line)
			checkTwins(t, &used, line)
		}
	})
}

func BenchmarkSummarise(b *testing.B) {
	for _, c := range [][2]string{
		{"access", `- - [02/Jan/2006:15:04:05 -0700] "GET /`},
		{"syslog", "Jan _2 15:04:05 host"},
		{"json", `{"time":"2006-01-02T15:04:05.000Z","a":"`},
		{"none", "at Main.run(Main.java:"},
	} {
		var text []byte
		const lines = 1000
		for i := range lines {
			text = time.Unix(1772619000+int64(i), 0).UTC().AppendFormat(text, c[1])
			text = fmt.Appendf(text, "%*d\n", 100+i*i%200, i)
		}
		b.Run(c[0], func(b *testing.B) {
			var r Reader
			for b.Loop() {
				r.Summarise(text)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lines), "ns/line")
		})
	}
}
