package mdz_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/fallback"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/testkit/reference"
	"github.com/mdz/mdz/internal/words"
	"github.com/mdz/mdz/pkg/mdz"
)

func seedFiles(f *testing.F) [][]byte {
	text := testkit.Mixed(3, 1)[:300]
	return [][]byte{
		compress(f, nil), compress(f, text), compress(f, testkit.Noise(1, 20), mdz.WithParity(10)), compress(f, make([]byte, 40_000)),
		testkit.Layout{Code: "Fib3", BlockBytes: 50, SegmentBytes: 120, MemberBytes: 200}.Pack(f, text),
	}
}

// sameAsReference requires the fast decoders to accept exactly what the reference does.
func sameAsReference(t *testing.T, file []byte) {
	t.Helper()
	want, wantErr := reference.Decode(file)
	for _, decoder := range []mdz.Decoder{mdz.AutoDecoder, mdz.TableDecoder} {
		got, err := decompress(file, mdz.WithDecoder(decoder))
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("got %v, but the reference %v", err, wantErr)
		}
		if isInputError := func(kind error) bool { return errors.Is(err, kind) }; err == nil {
			same(t, "text", got, want)
		} else if !slices.ContainsFunc([]error{mdz.ErrFormat, mdz.ErrCorrupt, mdz.ErrUnsupported, mdz.ErrLimit}, isInputError) {
			t.Fatalf("an error of no known kind: %v", err)
		}
	}
}

func FuzzContainer(f *testing.F) {
	for _, file := range seedFiles(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) { sameAsReference(t, testkit.Reseal(file)) })
}

// FuzzVocabulary frames any model and block with the checksums of whatever they decode to.
func FuzzVocabulary(f *testing.F) {
	for _, name := range []string{"D235", "D2.11+", "Fib2"} {
		file := testkit.Layout{Code: name}.Pack(f, []byte("The cat, the CAT, the cat, the cat. Ёж ёж ёж ёж ёж ёжик, the cat, the cat, 猫\n"))
		s := testkit.Segments(f, file)[0]
		f.Add(s.Model, file[s.BlocksOffset+container.BlockMarkBytes:][:s.Blocks[0].PackedBytes])
	}
	for _, text := range [][]byte{testkit.Source(1, 1500), testkit.Log(1, 3000), testkit.Table(1, 1500)} {
		file := testkit.Layout{Code: "D235"}.Pack(f, text)
		s := testkit.Segments(f, file)[0]
		f.Add(s.Model, file[s.BlocksOffset+container.BlockMarkBytes:][:s.Blocks[0].PackedBytes])
	}
	var a arena.Arena
	f.Fuzz(func(t *testing.T, model, packed []byte) {
		head, text := container.Head{Method: segment.Words, Model: model}, []byte(nil)
		a.Reset()
		opened, err := words.Method{Fallback: fallback.Zstd{}}.Open(model, method.Opening{TextBytes: 4096, Workers: 1, Arena: &a})
		if err == nil {
			const guard = 64
			out := make([]byte, 4096+method.Slack+guard)
			text, _ = opened.Unpack(0, packed, out[:len(out)-guard:len(out)-guard])
			same(t, "guard bytes", out[len(out)-guard:], make([]byte, guard))
		}
		if len(text) == 0 {
			text = []byte("nothing")
		}
		sameAsReference(t, testkit.Frame(t, head, packed, text))
	})
}

func FuzzIndex(f *testing.F) {
	for _, file := range seedFiles(f) {
		f.Add(file, uint16(130))
	}
	f.Fuzz(func(t *testing.T, file []byte, place uint16) {
		file = testkit.Reseal(file)
		want, wantErr := reference.Decode(file)
		opened, err := mdz.Open(bytes.NewReader(file), int64(len(file)))
		if err != nil {
			if wantErr == nil {
				t.Fatalf("a sound file does not open: %v", err)
			}
			return
		}
		var got bytes.Buffer
		_, rangeErr := opened.WriteRange(&got, int64(place), 1000)
		_, lineErr := opened.LineOffset(1 + int64(place%8))
		if _, _, err = opened.Shard(2, 3); wantErr == nil {
			check(t, errors.Join(rangeErr, lineErr, err))
			same(t, "range", got.Bytes(), want[min(int(place), len(want)):min(int(place)+1000, len(want))])
		}
	})
}

func FuzzRecover(f *testing.F) {
	for _, file := range seedFiles(f) {
		f.Add(file, false)
		f.Add(file, true)
	}
	f.Fuzz(func(t *testing.T, file []byte, reseal bool) {
		if reseal {
			file = testkit.Reseal(file)
		}
		got, recovery, err := recoverText(file, mdz.WithMaxOutput(64<<20))
		if want, wantErr := reference.Decode(file); wantErr == nil {
			if same(t, "text", got, want); err != nil || len(recovery.Unverified) > 0 {
				t.Fatalf("a sound file gave %+v, %v", recovery, err)
			}
		}
		for _, gap := range recovery.Unverified {
			if gap.Offset < 0 || gap.Length < 0 || gap.Offset+gap.Length > int64(len(got)) {
				t.Fatalf("%+v is outside the %d bytes of output", gap, len(got))
			}
		}
		_, _ = mdz.Inspect(bytes.NewReader(file))
		_, _ = search(newSearcher(t, mdz.Query{Patterns: []string{"the"}}, mdz.WithMaxOutput(1<<20)).Search, io.MultiReader(bytes.NewReader(file)))
	})
}
