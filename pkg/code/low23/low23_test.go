package low23

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/code"
)

func ExampleRepresent() {
	// The seventh number coprime with 2 and 3 is 19 = 2² + 3·5, and 5 = 2¹ + 3·1.
	fmt.Println(Represent(7))
	// Output: [{1 1} {0 1}] <nil>
}

func TestThePapersTable(t *testing.T) {
	table := "110,100 110,00 110,010 110,1110 110,1010 110,100 1110 110,100 100 110,00 00 110,00 1110 110,0110,11110 110,00 100 110,010 00 110,10110"
	for i, want := range strings.Split(table, ",") {
		if got, err := Groups(uint64(i + 1)); strings.Join(got, " ") != want || err != nil {
			t.Errorf("%d: got %s (%v), want %s", i+1, got, err, want)
		}
	}
}

func TestEveryCodewordIsInD2AndDecodes(t *testing.T) {
	d2, r := testkit.Code(t, "D2"), testkit.Random(1)
	list := []uint64{math.MaxUint64, math.MaxUint64 - 1, math.MaxUint64 / 3, math.MaxUint64/3 + 1}
	for n := uint64(1); n < 10_000; n++ {
		if list = append(list, n); n%10 == 0 {
			list = append(list, max(1, r.Uint64()>>r.IntN(64)))
		}
	}
	for _, n := range list {
		word, err := Encode(n)
		testkit.Check(t, errors.Join(err, d2.Check(word)))
		if got, err := Decode(word); got != n || err != nil {
			t.Fatalf("%d is %s, which is %d (%v)", n, word, got, err)
		}
	}
}

func TestErrors(t *testing.T) {
	if _, err := Encode(0); !errors.Is(err, code.ErrRange) {
		t.Errorf("zero: got %v", err)
	}
	for word, want := range map[string]error{
		"10000110": code.ErrCodeword, "": code.ErrCodeword, "1": code.ErrCodeword, "110110": code.ErrCodeword, "0x0": code.ErrCodeword,
		strings.Repeat("100", 60) + "110": code.ErrRange,
	} {
		if n, err := Decode(word); !errors.Is(err, want) {
			t.Errorf("%q: got %d, %v", word, n, err)
		}
	}
}
