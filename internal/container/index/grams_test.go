package index

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func jumble(r *rand.Rand, size int, pieces ...string) (text []byte) {
	for len(text) < size {
		text = append(text, strings.Repeat(pieces[r.IntN(len(pieces))], 1+r.IntN(3))...)
	}
	return text
}

func TestTheFastSpellingIsThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		text := jumble(r, r.IntN(200), "a", "word ", "é", "Ж", "ſ", "K", "ᲀ", "あ", "東", "한", "\ufffd", "😀", "\xc0", "\xc1", "\xd0", "\xe3", "\xed", "\x80", "\xbf")
		var want []byte
		wantStrays := 0
		for at, c := range string(text) {
			if _, size := utf8.DecodeRune(text[at:]); c == utf8.RuneError && size == 1 {
				c = gap
				wantStrays++
			}
			want = appendCharacter(want, c)
		}
		got := make([]byte, len(text))
		if size, strays := spell(got, text); !bytes.Equal(got[:size], want) || strays != wantStrays {
			t.Fatalf("%q: got %q with %d strays, want %q with %d", text, got[:size], strays, want, wantStrays)
		}
	}
}

func TestCommonAlphabetsNeedNoGapWhenCaseIsIgnored(t *testing.T) {
	for _, r := range "abcdefghijklmnopqrstuvwxyzàåæçéñöøüÿßąčłńřšžабвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєαάβγδεέζηθικλμνξοπρσςτυφχψωώ" {
		if !sameInEveryCase(r) {
			t.Errorf("%c is spelled in more than one way", r)
		}
	}
}

func TestGramsAreThoseThatTheFormatDefines(t *testing.T) {
	has := func(pattern string) func(string) bool { return regexp.MustCompile(pattern).MatchString }
	letters, alphanumerics, joinable := has(`^\pL*$`), has(`^[\pL\d]*$`), has(`^[\pL\d,\-./:]*$`)
	phrase, hasDigit, clock := has(`^[\pL ]{2}\pL \pL[\pL ]{2}$`), has(`\d`), has(`^[^.]*:[^.]*$`)
	joined := func(g string) bool { return joinable(g) && hasDigit(g) && !alphanumerics(g) }
	definitions := [kinds]func(string) bool{
		wordGram:   letters,
		numberGram: func(g string) bool { return alphanumerics(g) && hasDigit(g) },
		clockGram:  func(g string) bool { return joined(g) && clock(g) },
		dottedGram: func(g string) bool { return joined(g) && !strings.Contains(g, ":") },
		phraseGram: phrase,
		longGram:   alphanumerics,
	}
	text := jumble(rand.New(rand.NewPCG(1, 1)), 5000, "a", "Zz", "_", "\x80", "0", "99", " ", "b ", ",", "-", ".", "/", ":", "1:", "+", ";", "\n")
	plain := strings.NewReplacer("_", "x", "\x80", "x").Replace(string(text))
	var s scanner
	s.load(text)
	s.findGrams()
	for k := range kinds {
		var want []uint32
		for at := 0; at+gramBytes[k] <= len(text); at++ {
			if definitions[k](plain[at : at+gramBytes[k]]) {
				want = append(want, uint32(at))
			}
		}
		if got := s.starts(k); !slices.Equal(got, want) || len(want) == 0 {
			t.Errorf("kind %d: got %d, want %d", k, got, want)
		}
	}
}
