package field

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/input/jsonline"
)

func compile(t testing.TB, conditions ...string) *Filter {
	t.Helper()
	f, err := Compile(conditions)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// selects also checks that nothing which spares work changes the answer.
func selects(t testing.TB, f *Filter, line string) bool {
	t.Helper()
	j := f.Judge()
	defer j.Release()
	text := []byte(line + "\n")
	spans, _ := j.Lines(nil, text, '\n')
	meets := j.meets([]byte(line))
	if meets != (len(spans) == 1) || meets && !f.holdsLiterals(text) || string(text) != line+"\n" {
		t.Fatalf("%s meets the filter: %v, but the lines found are %v, and it needs %q and %q", line, meets, spans, f.keys, f.values)
	}
	return meets
}

type example struct {
	condition string
	yes, no   []string
}

var examples = map[string][]example{
	"ids above 2^53 differ from their neighbours": {
		{"id=9007199254740993", []string{`{"id":9007199254740993}`, `{"id":9.007199254740993e15}`}, []string{`{"id":9007199254740992}`}},
		{"id>18446744073709551614", []string{`{"id":18446744073709551615}`}, []string{`{"id":18446744073709551614}`}},
	},
	"nothing is octal": {
		{"n=010", []string{`{"n":10}`, `{"n":"010"}`}, []string{`{"n":8}`, `{"n":"10"}`, `{"n":010}`}},
	},
	"numbers are compared by value": {
		{"n=1", []string{`{"n":1.0}`, `{"n":10e-1}`, `{"n":"1"}`}, []string{`{"n":1.0000000000000000001}`, `{"n":true}`, `{"n":-1}`}},
		{"n>=500", []string{`{"n":500}`, `{"n":1e3}`, `{"n":"1000"}`}, []string{`{"n":99}`, `{"n":"x"}`, `{"n":null}`, `{"n":{}}`}},
		{"n<-0", []string{`{"n":-1e-400}`}, []string{`{"n":0}`, `{"n":1e999999999999999999999}`}},
	},
	"of a repeated key the last counts": {
		{"a.b=1", []string{`{"a":{"b":2,"b":1}}`, `{"a":0,"a":{"b":1}}`}, []string{`{"a":{"b":1,"b":2}}`, `{"a":{"b":1},"a":{}}`}},
	},
	"letter case counts": {
		{"level=error", []string{`{"Level":"x","level":"error"}`}, []string{`{"Level":"error"}`, `{"level":"ERROR"}`, `{"level":"errors"}`}},
	},
	"a dot in a name is escaped": {
		{`a\.b=1`, []string{`{"a.b":1}`}, []string{`{"a":{"b":1}}`}},
		{`a.b=1`, []string{`{"a":{"b":1}}`}, []string{`{"a.b":1}`, `{"b":1}`, `{"x":{"a":{"b":1}}}`}},
		{`a\=\\==b`, []string{`{"a=\\":"b"}`}, nil},
	},
	"keys and values are compared as decoded": {
		{"text~Пьер", []string{`{"text":"\u041f\u044C\u0435\u0440!"}`, `{"t\u0065xt":"Пьер"}`}, []string{`{"text":"\\u041fьер"}`}},
		{"a/b=é😀\"", []string{`{"a\/b":"\u00E9\ud83d\uDE00\""}`}, []string{`{"a/b":"é😀"}`}},
		{`a="x\ny"`, []string{`{"a":"x\u000ay"}`}, []string{`{"a":"x\\ny"}`}},
		{`a~^x.\<y$`, []string{`{"a":"x\ny"}`}, []string{`{"a":"w\nx y"}`}},
		{"a=\ufffd", []string{`{"a":"\ud800"}`, "{\"a\":\"\xff\"}"}, nil},
	},
	"only a whole valid object is selected": {
		{"a=1", []string{` { "a" : 1 } ` + "\r", "\ufeff{\"a\":\t1\t}"},
			[]string{`{"a":1`, `{"a":1,}`, `{"a":1} x`, `{"a":1}{"a":1}`, `[{"a":1}]`, `x {"a":1}`, `{"a":1,"b":tru}`, `{"s":"\"a\":1,"}`, ``}},
	},
	"an array stands for its elements": {
		{"tags=x", []string{`{"tags":["w","x"]}`, `{"tags":[["x"]]}`}, []string{`{"tags":[]}`, `{"tags":[{"tags":"x"}]}`}},
		{"tags!=x", []string{`{"tags":[]}`, `{"tags":["w"]}`, `{"tags":null}`, `{"tags":{}}`}, []string{`{"tags":["w","x"]}`, `{}`}},
		{"items.n>1", []string{`{"items":[{"n":2},{"n":1}]}`}, []string{`{"items":[2]}`}},
	},
	"types": {
		{"a=null", []string{`{"a":null}`, `{"a":"null"}`}, []string{`{}`}},
		{`a="500"`, []string{`{"a":"500"}`}, []string{`{"a":500}`}},
		{"a=", []string{`{"a":""}`}, []string{`{"a":null}`}},
		{"a >= b", []string{`{"a":"b"}`, `{"a":"é"}`}, []string{`{"a":"B"}`, `{"a":true}`}},
		{"a~^5..$", []string{`{"a":503}`, `{"a":"5xx"}`}, []string{`{"a":{"b":1}}`, `{"a":5030}`}},
	},
}

func TestRules(t *testing.T) {
	for name, list := range examples {
		t.Run(name, func(t *testing.T) {
			for _, e := range list {
				f := compile(t, e.condition)
				for i, line := range append(e.yes, e.no...) {
					if got := selects(t, f, line); got != (i < len(e.yes)) {
						t.Errorf("%s selects %s: %v", e.condition, line, got)
					}
				}
			}
		})
	}
}

func TestRefusesMalformedConditions(t *testing.T) {
	for _, text := range []string{"", "a", "=1", "a..b=1", "a!~b", `a\`, "a~(", `a="x`} {
		if _, err := Compile([]string{text}); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestDepthHasALimit(t *testing.T) {
	nested := func(depth int) string {
		return `{"a":1,"b":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}\n"
	}
	j := compile(t, "a=1").Judge()
	for depth, wantLines := range map[int]int{jsonline.MaxDepth: 2, jsonline.MaxDepth + 1: 1, 1 << 20: 1} {
		lines, tooDeep := j.Lines(nil, []byte(nested(depth)+nested(2)), '\n')
		if len(lines) != wantLines || tooDeep != (wantLines == 1) {
			t.Errorf("depth %d gives %d lines, and is too deep: %v", depth, len(lines), tooDeep)
		}
	}
}

func FuzzCondition(f *testing.F) {
	for _, list := range examples {
		for _, e := range list {
			f.Add(e.condition, e.yes[0])
		}
	}
	f.Fuzz(func(t *testing.T, condition, line string) {
		if filter, err := Compile([]string{condition}); err == nil && !strings.Contains(line, "\n") {
			selects(t, filter, line)
		}
	})
}

func FuzzNumber(f *testing.F) {
	f.Add("1.50", "15e-1")
	f.Add("-0.001", "-0")
	f.Add("012", "+1.3E1")
	f.Fuzz(func(t *testing.T, a, b string) {
		var m, n number
		const widest = 1000 // Beyond this, fractions of whole numbers are slow.
		if !m.parse([]byte(a)) || !n.parse([]byte(b)) || max(m.point, -m.point, n.point, -n.point) > widest {
			return
		}
		x, _ := new(big.Rat).SetString(a)
		y, _ := new(big.Rat).SetString(b)
		if got := m.compare(&n); got != x.Cmp(y) {
			t.Errorf("%s against %s gives %d", a, b, got)
		}
	})
}

func randomValue(random *rand.Rand, depth int) string {
	pick := func(texts ...string) string { return texts[random.IntN(len(texts))] }
	var parts []string
	switch kind := random.IntN(6); {
	case depth == 0 || depth < 3 && kind == 0:
		for range random.IntN(5) {
			parts = append(parts, pick(`"a"`, `"b"`, `"\u0061"`, `"a.b"`, `"A"`)+pick(":", " : ")+randomValue(random, depth+1))
		}
		return "{" + strings.Join(parts, pick(",", ", ")) + "}"
	case depth < 3 && kind == 1:
		for range random.IntN(3) {
			parts = append(parts, randomValue(random, depth+1))
		}
		return "[" + strings.Join(parts, ",") + "]"
	default:
		return pick("5", "5.0", "0.5e1", "-5", "12", "4.99", "true", "null", `"bot"`, `"b\u006Ft"`, `"a Bot"`, `"\"a\":5,"`, `"\u044f"`, `"я"`, `""`)
	}
}

func TestAgreesWithJq(t *testing.T) {
	if _, err := exec.LookPath("jq"); err != nil {
		t.Skip("jq is missing")
	}
	const prelude = `def each: if type == "array" then .[] | each else . end;
		def at($name): each | objects | select(has($name)) | .[$name];`
	cases := [][2]string{
		{"a=5", `any(at("a") | each; . == 5)`},
		{"a!=5", `has("a") and all(at("a") | each; . != 5)`},
		{"a.b>=5", `any(at("a") | at("b") | each | numbers; . >= 5)`},
		{`a\.b<5`, `any(at("a.b") | each | numbers; . < 5)`},
		{"b=bot", `any(at("b") | each; . == "bot")`},
		{"b.a=я", `any(at("b") | at("a") | each; . == "я")`},
		{"a~[Bb]ot$", `any(at("a") | each | strings; test("[Bb]ot$"))`},
		{"a>b", `any(at("a") | each | strings; . > "b")`},
		{"a=null", `any(at("a") | each; . == null)`},
		{"a<=5 b=true", `any(at("a") | each | numbers; . <= 5) and any(at("b") | each; . == true)`},
	}
	random := rand.New(rand.NewPCG(5, 6))
	records := make([]string, 2000)
	for i := range records {
		records[i] = randomValue(random, 0)
	}
	var programs []string
	for _, c := range cases {
		programs = append(programs, "("+c[1]+")")
	}
	jq := exec.Command("jq", prelude+strings.Join(programs, ","))
	jq.Stdin = strings.NewReader(strings.Join(records, "\n"))
	out, err := jq.Output()
	if err != nil {
		t.Fatal(err)
	}
	answers := bytes.Fields(out)
	for i, c := range cases {
		f := compile(t, strings.Fields(c[0])...)
		selected := 0
		for r, record := range records {
			got := selects(t, f, record)
			if want := string(answers[r*len(cases)+i]); fmt.Sprint(got) != want {
				t.Fatalf("%s selects %s: %v, and jq says %s", c[0], record, got, want)
			}
			if got {
				selected++
			}
		}
		if selected == 0 {
			t.Errorf("%s selects no record", c[0])
		}
	}
}

func BenchmarkLines(b *testing.B) {
	var text []byte
	for i := range 1000 {
		text = fmt.Appendf(text, `{"level":"info","http":{"path":"/%d","status":%d},"agent":"%0*d"}`+"\n", i, 200+i%301, 100+i*i%200, i)
	}
	for _, condition := range []string{"http.status>=500", "level=error", "level=info", "agent~[Bb]ot"} {
		b.Run(condition, func(b *testing.B) {
			j := compile(b, condition).Judge()
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				j.Lines(nil, text, '\n')
			}
		})
	}
}
