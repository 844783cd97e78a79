package dialect

import (
	"slices"
	"testing"
)

func TestPlainTextsAreToldFromExpressions(t *testing.T) {
	for pattern, want := range map[string][]string{
		`1\.2|a{|b)|`: {"1.2", "a{", "b)", ""},
		`\Qa*\E\-`:    {"a*-"},
		"a|b.":        nil,
		"(a)":         nil,
		"*a":          nil,
		"^a":          nil,
	} {
		if got, err := Translate(pattern, Options{}); err != nil || !slices.Equal(got.Texts, want) {
			t.Errorf("%s: got %q, %v, want %q", pattern, got.Texts, err, want)
		}
	}
}

func TestReachOfAnExpressionAndOfItsCore(t *testing.T) {
	for pattern, want := range map[string][2]int{
		`\<abc|é`:            {3, 3},
		"(?i)k":              {3, 3},
		"[a-z]{2000}":        {2000, 2000},
		".{0,60}said.{0,60}": {484, 4},
		".*said(, he)?":      {Endless, 4},
		"^.*said":            {Endless, Endless},
		"a{2,}":              {Endless, Endless},
	} {
		translated, err := Translate(pattern, Options{})
		if err != nil {
			t.Fatal(err)
		}
		tree, err := Parse(translated.Expression, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]int{Reach(tree), Reach(Core(tree))}; got != want {
			t.Errorf("%s: got %d, want %d", pattern, got, want)
		}
	}
}
