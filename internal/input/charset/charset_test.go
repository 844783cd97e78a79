package charset

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestTextsAreReadAsUTF8(t *testing.T) {
	for _, c := range []struct{ name, stored, want string }{
		{"", "caf\xe9", "caf\xe9"},
		{"UTF-8", Mark + "é", "é"},
		{"auto", "\xff\xfea\x00", "a"},
		{"", "\xfe\xff\x00a", "a"},
		{"", "\xff", "\xff"},
		{"", "", ""},
		{"Latin1", "caf\xe9", "café"},
		{"latin1", Mark + "é", "é"},
		{"ISO_8859-2", "\xb1", "ą"},
		{"Windows-1251", "\xe4\xe0", "да"},
		{"ibm866", "\xa4\xa0", "да"},
		{"KOI8-R", "\xc4\xc1", "да"},
		{"Shift_JIS", "\x8eR", "山"},
		{"EUC-JP", "\xbb\xb3", "山"},
		{"GBK", "\xc9\xbd", "山"},
		{"Big5", "\xa4s", "山"},
		{"UTF-16", "a\x00", "a"},
		{"utf-16le", "\xfe\xff\x00a", "a"},
	} {
		e, err := Named(c.name)
		if err != nil {
			t.Fatal(err)
		}
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(c.stored)), e))
		if err != nil || string(got) != c.want {
			t.Errorf("%q as %q: got %q, %v, want %q", c.stored, c.name, got, err, c.want)
		}
	}
}

func TestAnUnknownNameIsRefused(t *testing.T) {
	if _, err := Named("klingon"); !errors.Is(err, ErrName) {
		t.Errorf("got %v", err)
	}
}

func TestAnErrorThatWrapsEOFIsNoEnd(t *testing.T) {
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	source := io.MultiReader(strings.NewReader("a"), iotest.ErrReader(broken))
	if _, err := io.ReadAll(NewReader(source, nil)); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
