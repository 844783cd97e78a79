package index_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/method/literal"
)

func TestGroupsAreToldApartByTheirEscapes(t *testing.T) {
	escapes := []string{`\\ \n \"`, `\u0031`, `\U006c`, `\u00e9 \u041f`, `\/`}
	var text []byte
	for _, escape := range escapes {
		text = append(text, escape+strings.Repeat(" ", 99-len(escape))+"\n"...)
	}
	x := open(t, build(&index.Builder{GroupBytes: 100}, text, 100, 1))
	for sought, want := range map[string][]int{`\u003`: {1}, `\u006`: {2}, `\u041`: {3}, `\u00`: {1, 2, 3}, `\u`: {1, 2, 3}, `\/`: {4}} {
		choice := literal.Choice{literal.Literal("nowhere_at_all"), literal.Literal(sought)}
		found := index.NewQuery(&literal.Needs{Any: []literal.Need{{choice}}, Folded: true}).NewFinder().Find(x)
		for group := range escapes {
			if found.Has(group) != slices.Contains(want, group) {
				t.Errorf("%s finds the groups %b, want %v", sought, found, want)
			}
		}
	}
	if query(`\n`) != nil {
		t.Error("an escape of no kind is taken to rule groups out")
	}
}
