package main

import (
	"os"
	"path/filepath"
)

// noLiteral gives a filter or an index nothing to look for.
const noLiteral = "[A-Z]{3}[0-9]"

// ratios measures the main text, and its first 30 MB, where start-up weighs more.
func (b *bench) ratios() error {
	const partBytes = 30_000_000
	whole, err := b.newSubject(b.text)
	if err != nil {
		return err
	}
	if err := b.printContests("Against peers on "+filepath.Base(b.text), append(whole.mainContests(), whole.furtherContests()...)); err != nil {
		return err
	}
	if len(whole.text) <= partBytes {
		return nil
	}
	path := b.in("30-MB-of-" + filepath.Base(b.text))
	if err := write(path, whole.text[:partBytes]); err != nil {
		return err
	}
	part, err := b.newSubject(path)
	if err != nil {
		return err
	}
	return b.printContests("Against peers on its first 30 MB", part.mainContests())
}

// A subject is a text of prose, its compressed files, and what to look for in it.
type subject struct {
	text            []byte
	path, mdz, zstd string
	word, phrase    string
}

func (b *bench) newSubject(path string) (*subject, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	files, err := b.packedAll(path, mdzDefault, zstdFast)
	s := &subject{text: text, path: path, mdz: files[mdzDefault], zstd: files[zstdFast]}
	s.word, s.phrase = rareWord(text)
	return s, err
}

// packingContests set compressing and unpacking against zstd's.
func packingContests(text, mdz, zstd string) []contest {
	return append([]contest{against("compress", packer(mdzDefault, text), zstdFast, packer(zstdFast, text))}, unpackingContests("", mdz, zstd)...)
}

// unpackingContests takes a name that is empty or starts with a space. The time of a pipe includes that of its reader.
func unpackingContests(name, mdz, zstd string) []contest {
	piped := func(program string) command { return shell(program + ` -dc "$1" | wc -l`) }
	return []contest{
		against("unpack"+name+" to the null device", words("mdz -dc -T2", mdz), "zstd -d", words("zstd -dc").on(zstd)),
		against("unpack"+name+" to the null device, one core", words("taskset -c 0 mdz -dc", mdz), "zstd -d", words("taskset -c 0 zstd -dc").on(zstd)),
		against("unpack"+name+" through a pipe to wc -l", piped("mdz").on(mdz), "zstd -d", piped("zstd").on(zstd)),
	}
}

func (s *subject) mainContests() []contest {
	return append(packingContests(s.path, s.mdz, s.zstd),
		against("compress -1", packer(mdzFast, s.path), zstdFast, packer(zstdFast, s.path)),
		s.search("", s.word))
}

func (s *subject) furtherContests() []contest {
	return []contest{
		s.search("-w ", s.word), s.search("-i ", s.word), s.search("-n ", s.word), s.search("", s.phrase),
		against("grep, absent word", words("mdz grep", absentWord, s.mdz), "rg -z", words("rg -z", absentWord).on(s.zstd)),
		s.search("-cw ", "the"),
		against("grep "+code(noLiteral), words("mdz grep", noLiteral, s.mdz), "zstd -dc, grep -E", shell(`zstd -dc "$2" | grep -E "$1"`, noLiteral).on(s.zstd)),
		against("compress -9", packer(mdzBest, s.path), xz, packer(xz, s.path)),
	}
}

// search takes flags that are empty or end with a space.
func (s *subject) search(flags, pattern string) contest {
	return contest{"grep " + flags + code(pattern), words("mdz grep "+flags, pattern, s.mdz), []peer{
		{"rg -z", words("rg -z "+flags, pattern).on(s.zstd)},
		{"rg, plain text", words("rg "+flags, pattern, s.path)},
		{"ugrep, plain text", words("ugrep "+flags, pattern, s.path)},
	}}
}
