package mdz_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/testkit"
)

// disguised overwrites 100 bytes, and four more so that checksums see only a flipped bit 300 bytes on.
func disguised(file []byte, at int) []byte {
	difference := testkit.Noise(at, 100)
	difference = binary.LittleEndian.AppendUint32(difference, checksum.Change(difference))
	file = flipped(file, 8*(at+300))
	for i, b := range difference {
		file[at+i] ^= b
	}
	return file
}

// withoutChecks makes a file as earlier releases wrote it, by giving its sections of checks an unknown kind.
func withoutChecks(file []byte) []byte {
	return testkit.Reseal(bytes.ReplaceAll(file, []byte(container.Mark+"c"), []byte(container.Mark+"x")))
}

func TestDamageThatPassesForOneBitIsNeverVerified(t *testing.T) {
	noise := testkit.Noise(1, 40_000)
	for method, text := range map[string][]byte{
		"stored": noise,
		"zstd":   slices.Concat(noise, make([]byte, 300_000)),
		"words":  slices.Concat(book()[:256<<10], noise),
	} {
		file := compress(t, text)
		if info := inspect(t, file); info.Segments[0].Method != method || info.CheckBytes == 0 {
			t.Fatalf("%s: got %+v", method, info)
		}
		for place := 9000; place < 30_000; place += 5000 {
			what := fmt.Sprint(method, " at ", place)
			at := bytes.Index(file, noise[place:place+500])
			asItIs := bytes.Replace(text, file[at:at+500], disguised(file, at)[at:at+500], 1)
			got, _ := recoversHonestly(t, what, disguised(file, at), text)
			same(t, what+", with its mend rejected", got, asItIs)
			got, _ = recoversHonestly(t, what+", without checks", disguised(withoutChecks(file), at), text)
			if len(got) != len(text) {
				t.Errorf("%s, without checks: got %d bytes of %d", what, len(got), len(text))
			}

			recoversExactly(t, what+", one bit", flipped(file, 8*at), text)
			got, unverified := recoversHonestly(t, what+", one bit without checks", flipped(withoutChecks(file), 8*at), text)
			if !bytes.Equal(got, text) || unverified == 0 {
				t.Errorf("%s, one bit without checks: %d bytes are wrong, and %d unverified", what, wrongBytes(got, text), unverified)
			}
		}
	}
}

// Deflate needs no second check: no byte stands in it as in the text, so the text's checksum is one.
func TestAFalseMendOfDeflateIsRefutedByTheText(t *testing.T) {
	text := slices.Concat(testkit.Noise(1, 40_000), make([]byte, 5000))
	file := compress(t, text)
	if info := inspect(t, file); info.Segments[0].Method != "deflate" {
		t.Fatalf("got %+v", info)
	}
	for at := 9000; at < 30_000; at += 5000 {
		recoversHonestly(t, fmt.Sprint("at ", at), disguised(file, at), text)
		recoversExactly(t, fmt.Sprint("one bit at ", at), flipped(file, 8*at), text)
	}
}

func TestAMendThatTheTextsChecksumRefutesIsUndone(t *testing.T) {
	text := book()[:100_000]
	file := testkit.Layout{Level: 1, BlockBytes: 1 << 20}.Pack(t, text)
	for at := int(testkit.Segments(t, file)[0].BlocksOffset) + 1000; at < len(file)-1000; at += 3000 {
		damaged := disguised(file, at)
		got, _ := recoversHonestly(t, fmt.Sprint("at ", at), damaged, text)
		// Under another checksum the same bytes are not mended at all.
		s := testkit.Segments(t, file)[0]
		s.Blocks[0].Sum = ^s.Blocks[0].Sum
		want, _, _ := recoverText(overwritten(damaged, int(s.Offset), s.Section()))
		same(t, fmt.Sprint("at ", at), got, want)
	}
}

func TestASecondCheckVerifiesAMendBesideOtherDamage(t *testing.T) {
	text := testkit.Noise(1, 30_000)
	file := testkit.Layout{BlockBytes: 10_000}.Pack(t, text)
	if _, unverified := recoversHonestly(t, "text", overwritten(flipped(file, 8*5000), 25_000, []byte("burst")), text); unverified > 10_000 {
		t.Errorf("%d bytes are unverified", unverified)
	}
}

func TestTheGoldenChecksVerifyAMend(t *testing.T) {
	file := readFile(t, "testdata", "golden", "v2-checks.mdz")
	text, err := decompress(file)
	check(t, err)
	recoversExactly(t, "one bit", flipped(file, 8*1000), text)
}
