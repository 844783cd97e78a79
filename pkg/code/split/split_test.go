package split

import (
	"fmt"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/code"
)

func ExampleSplit() {
	for _, example := range [][2]string{{"D2", "001110110"}, {"Fib3", "1100100111"}} {
		c, _ := code.Parse(example[0])
		pairs, _ := Split(c, example[1])
		groups, _ := Groups(c, pairs)
		fmt.Printf("%s %+v\n", groups, pairs)
	}
	// Output:
	// [00 1110 110] [{Delta:0 K:1} {Delta:1 K:3} {Delta:1 K:2}]
	// [110 010 0111] [{Delta:1 K:1} {Delta:0 K:2} {Delta:2 K:2}]
}

func TestEveryCodewordSplitsAndJoins(t *testing.T) {
	for _, name := range []string{"D1", "D2", "D235", "D24+", "Fib2", "Fib3", "Fib4"} {
		c := testkit.Code(t, name)
		for rank := range uint64(2000) {
			word, _ := c.Word(rank)
			pairs, err := Split(c, word)
			testkit.Check(t, err)
			if got, err := Join(c, pairs); got != word || err != nil {
				t.Fatalf("%s: %s splits into %v, which join to %s (%v)", name, word, pairs, got, err)
			}
		}
	}
}

func TestJoinRefusesWhatIsNoCodeword(t *testing.T) {
	for _, pairs := range [][]Pair{nil, {{0, 1}}, {{2, 2}}, {{1, 0}}, {{1, 2}, {1, 2}}, {{0, 1 << 30}}} {
		if word, err := Join(testkit.Code(t, "D2"), pairs); err == nil {
			t.Errorf("%v: got %s", pairs, word)
		}
	}
}
