package checksum_test

import (
	"bytes"
	"testing"

	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/testkit"
)

func TestIsCRC32C(t *testing.T) {
	if got := checksum.Of([]byte("123456789")); got != 0xe3069283 {
		t.Errorf("got %#x", got)
	}
}

func TestJoin(t *testing.T) {
	data := testkit.Noise(1, 70_000)
	for _, at := range []int{0, 1, 4096, 69_999, 70_000} {
		if checksum.Join(checksum.Of(data[:at]), checksum.Of(data[at:]), len(data)-at) != checksum.Of(data) {
			t.Errorf("wrong when cut at %d", at)
		}
	}
}

func TestMendUndoesOneBitButNotTwo(t *testing.T) {
	data := testkit.Noise(2, 100)
	for bit := range 8 * len(data) {
		damaged := bytes.Clone(data)
		damaged[bit/8] ^= 1 << (bit % 8)
		if !checksum.Mend(damaged, checksum.Of(data)) || !bytes.Equal(damaged, data) {
			t.Fatalf("bit %d was not mended", bit)
		}
		damaged[bit/8] ^= 3 << (bit % 7)
		if checksum.Mend(damaged, checksum.Of(data)) {
			t.Fatalf("two bits at %d passed", bit)
		}
	}
}

func BenchmarkOf(b *testing.B) {
	data := testkit.Noise(1, 64<<10)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		checksum.Of(data)
	}
}

func BenchmarkMendInVain(b *testing.B) {
	data := testkit.Noise(1, 64<<10)
	twoBitsOff := checksum.Of(data) ^ 3
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		checksum.Mend(data, twoBitsOff)
	}
}
