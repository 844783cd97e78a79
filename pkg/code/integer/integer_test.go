package integer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/code"
)

func ExampleAppendD2() {
	// The paper's worked example.
	fmt.Println(AppendD2(nil, []byte{0b11000111, 0b01101011, 0b11001011, 0b11101101, 0b10011000}))
	// Output: [1 19 14127 1 2] <nil>
}

func samples() []uint64 {
	list := []uint64{math.MaxUint64, math.MaxUint64 - 1, 1 << 63, 0xaaaaaaaaaaaaaaaa, 0xdb6db6db6db6db6d}
	for n, r := uint64(1), testkit.Random(1); n < 1500; n++ {
		list = append(list, n, max(1, r.Uint64()>>r.IntN(64)))
	}
	return list
}

func TestKnownCodewords(t *testing.T) {
	for name, known := range map[string]map[uint64]string{
		"D2":   {1: "110", 2: "0110", 3: "10110", 7: "1110110", 19: "001110110"},
		"D235": {7: "11110110", 30: "1110", 46: "01110"},
		"Fib2": {1: "11", 2: "011", 3: "0011", 4: "1011", 6: "10011", 7: "01011", 12: "101011"},
		"Fib3": {1: "111", 2: "0111", 4: "10111", 6: "100111", 8: "110111"},
	} {
		for n, want := range known {
			if got, err := Encode(testkit.Code(t, name), n); got != want || err != nil {
				t.Errorf("%s %d: got %s (%v), want %s", name, n, got, err, want)
			}
		}
	}
}

func TestRoundTripWithinTheCorrectedBound(t *testing.T) {
	for name, delimiters := range map[string][]int{
		"D1": {1}, "D2": {2}, "D23": {2, 3}, "D235": {2, 3, 5}, "D1234": {1, 2, 3, 4}, "D2.3.11": {2, 3, 11}, "Fib2": nil, "Fib3": nil, "Fib48": nil,
	} {
		c := testkit.Code(t, name)
		for _, n := range samples() {
			word, err := Encode(c, n)
			testkit.Check(t, err)
			if got, err := Decode(c, word); got != n || err != nil {
				t.Fatalf("%s: %d is %s, which is %d (%v)", name, n, word, got, err)
			}
			// The integer's own bits, t more for each of its runs, and the delimiter.
			if log := bits.Len64(n) - 1; delimiters != nil && len(word) > log+len(delimiters)*((log+1)/2)+delimiters[0]+2 {
				t.Fatalf("%s: %d takes %d bits", name, n, len(word))
			}
		}
	}
}

func TestEveryCodewordOfD2AndFib3HasAnInteger(t *testing.T) {
	for _, name := range []string{"D2", "Fib3"} {
		for rank := range uint64(3000) {
			word, _ := testkit.Code(t, name).Word(rank)
			if _, err := Decode(testkit.Code(t, name), word); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		name, word string
		want       error
	}{
		{"D23", "1111100110", code.ErrCodeword}, {"D235", "11111100110", code.ErrCodeword}, {"D2", "0101", code.ErrCodeword},
		{"D2", strings.Repeat("0", 64) + "110", code.ErrRange}, {"D2", strings.Repeat("1", 500) + "0110", code.ErrRange},
		{"Fib2", strings.Repeat("0", 92) + "11", code.ErrRange}, {"Fib2", strings.Repeat("10", 46) + "011", code.ErrRange},
	} {
		if n, err := Decode(testkit.Code(t, c.name), c.word); !errors.Is(err, c.want) {
			t.Errorf("%s %s: got %d, %v", c.name, c.word, n, err)
		}
	}
	for name, n := range map[string]uint64{"D2": 0, "Fib3": 0, "D24+": 15} {
		if word, err := Encode(testkit.Code(t, name), n); !errors.Is(err, code.ErrRange) {
			t.Errorf("%s %d: got %s, %v", name, n, word, err)
		}
	}
}

func write(t testing.TB, name string, list []uint64) []byte {
	var stream bytes.Buffer
	w := NewWriter(&stream, testkit.Code(t, name))
	for _, n := range list {
		testkit.Check(t, w.Write(n))
	}
	testkit.Check(t, w.Close())
	return stream.Bytes()
}

func read(t *testing.T, name string, stream []byte) (list []uint64, err error) {
	for r := NewReader(bytes.NewReader(stream), testkit.Code(t, name)); ; {
		n, err := r.Read()
		if errors.Is(err, io.EOF) {
			return list, nil
		} else if err != nil {
			return list, err
		}
		list = append(list, n)
	}
}

func TestStreams(t *testing.T) {
	for _, name := range []string{"D2", "D235", "Fib2", "Fib3"} {
		stream := write(t, name, samples())
		if got, err := read(t, name, stream); err != nil || !slices.Equal(got, samples()) {
			t.Errorf("%s: got %d integers, %v", name, len(got), err)
		}
		if _, err := read(t, name, stream[:5]); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%s, cut short: got %v", name, err)
		}
	}
}

var bytewise = map[string]func([]uint64, []byte) ([]uint64, error){"D2": AppendD2, "Fib3": AppendFib3}

func FuzzBytewiseAgreesWithBitwise(f *testing.F) {
	f.Add(write(f, "D2", samples()))
	f.Add(write(f, "Fib3", samples()))
	f.Add(append(make([]byte, 12), 0xde))
	for seed := range 30 {
		f.Add(testkit.Noise(seed, 1000))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		for name, decode := range bytewise {
			want, wantErr := read(t, name, stream)
			if got, err := decode(nil, stream); !slices.Equal(got, want) || (err == nil) != (wantErr == nil) {
				t.Fatalf("%s: got %d integers, %v; want %d, %v", name, len(got), err, len(want), wantErr)
			}
		}
	})
}

func TestD2TableIsSixKiB(t *testing.T) {
	if size := unsafe.Sizeof(*d2Table()); size != 6<<10 {
		t.Errorf("got %d bytes", size)
	}
}
