package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// A contest sets one mdz command against peers.
type contest struct {
	work  string
	mdz   command
	peers []peer
}

type peer struct {
	name    string
	command command
}

// ratios measures the text, and its first 30 MB, where start-up weighs more.
func (b *bench) ratios() error {
	text, err := os.ReadFile(b.text)
	if err != nil {
		return err
	}
	if err := b.ratiosOn(b.text, text, true); err != nil {
		return err
	}
	if partBytes := 30_000_000; len(text) > partBytes {
		part := filepath.Join(b.work, "30-MB-of-"+filepath.Base(b.text))
		if err := os.WriteFile(part, text[:partBytes], 0o644); err != nil {
			return err
		}
		return b.ratiosOn(part, text[:partBytes], false)
	}
	return nil
}

func (b *bench) ratiosOn(path string, text []byte, everything bool) error {
	mdz, err := b.packed(mdzDefault, path)
	zstd, zstdErr := b.packed(zstdFast, path)
	if err := cmp.Or(err, zstdErr); err != nil {
		return err
	}
	word, phrase := rareWord(text)
	search := func(work, flags, pattern string, plain bool) contest {
		c := contest{work, words("mdz grep "+flags, pattern, mdz), []peer{{"rg -z", words("rg -z "+flags, pattern, zstd)}}}
		if plain {
			c.peers = append(c.peers, peer{"rg, plain text", words("rg "+flags, pattern, path)}, peer{"ugrep, plain text", words("ugrep "+flags, pattern, path)})
		}
		return c
	}
	contests := []contest{
		{"compress -1", packer(mdzFast, path), []peer{{zstdFast, packer(zstdFast, path)}}},
		{"compress", packer(mdzDefault, path), []peer{{zstdFast, packer(zstdFast, path)}}},
		{"decompress", words("mdz -dc -T2", mdz), []peer{{"zstd -d", unpacker(zstdFast, zstd)}}},
		{"decompress, one core", words("taskset -c 0 mdz -dc", mdz), []peer{{"zstd -d", words("taskset -c 0 zstd -dc", zstd)}}},
		search("grep "+word, "", word, true),
	}
	if everything {
		const noLiteral = "[A-Z]{3}[0-9]"
		pipeline := words("sh -c", `zstd -dc "$0" | grep -E "$1"`, zstd, noLiteral)
		contests = append(contests,
			search("grep -w", "-w", word, true), search("grep -i", "-i", word, true), search("grep -n", "-n", word, true),
			search("grep '"+phrase+"'", "", phrase, true), search("grep, absent word", "", "qzxwvutk", false), search("grep -cw the", "-cw", "the", true),
			contest{"grep '" + noLiteral + "'", words("mdz grep", noLiteral, mdz), []peer{{"zstd -dc, grep -E", pipeline}}},
			contest{"compress -9", packer(mdzBest, path), []peer{{xz, packer(xz, path)}}})
		more, err := b.shortContests(path, mdz, text)
		if contests = append(contests, more...); err != nil {
			return err
		}
	}
	printHeader("Against peers on "+filepath.Base(path), "Work", "mdz, ms", "Peer", "Peer, ms", "Speed ratio")
	for _, c := range contests {
		if err := c.print(); err != nil {
			return err
		}
	}
	return nil
}

func (c contest) print() error {
	commands := []command{c.mdz}
	for _, p := range c.peers {
		commands = append(commands, p.command)
	}
	times, err := race(commands...)
	if err != nil {
		return err
	}
	work, own := c.work, milliseconds(times[0])
	for i, p := range c.peers {
		printRow(work, own, p.name, milliseconds(times[i+1]), fmt.Sprintf("%.2f", times[i+1].Seconds()/times[0].Seconds()))
		work, own = "", ""
	}
	return nil
}

// rareWord returns the first long word past the middle that occurs 3 to 10 times, and it with the word before.
func rareWord(text []byte) (word, phrase string) {
	fields := bytes.Fields(text[len(text)/2:])
	for i := 1; i < len(fields); i++ {
		if pair := string(fields[i-1]) + " " + string(fields[i]); len(fields[i]) >= 8 && strings.Trim(pair, " abcdefghijklmnopqrstuvwxyz") == "" {
			if n := bytes.Count(text, fields[i]); n >= 3 && n <= 10 {
				return string(fields[i]), pair
			}
		}
	}
	return "zeppelin", "the zeppelin"
}

// shortContests are those that are mostly start-up.
func (b *bench) shortContests(path, mdz string, text []byte) ([]contest, error) {
	in := func(name string) string { return filepath.Join(b.work, name) }
	packed, err := os.ReadFile(mdz)
	err = errors.Join(err,
		os.WriteFile(in("tenfold.mdz"), bytes.Repeat(packed, 10), 0o644),
		os.WriteFile(in("short"), text[len(text)/2:][:min(len(text)/2, 10_000)], 0o644),
		os.WriteFile(in("empty.go"), []byte("package main\n\nfunc main() {}\n"), 0o644),
		exec.Command("go", "build", "-o", in("built"), in("empty.go")).Run(),
		exec.Command("install", in("built"), in("empty")).Run(),
		words("bgzip -c -i -I", in("text.gz.gzi"), path).save(in("text.gz")),
		words("mdz -c", in("short")).save(in("short.mdz")))

	middle, line := strconv.Itoa(len(text)/2), bytes.Count(text, []byte("\n"))/2+1
	bgzip, empty := []peer{{"bgzip -b", words("bgzip -s 4096 -b "+middle, in("text.gz"))}}, []peer{{"an empty Go program", words("empty")}}
	return []contest{
		{"cat, 4 KiB", words("mdz cat --bytes "+middle+":4K", mdz), bgzip},
		{"cat, ten lines", words(fmt.Sprintf("mdz cat --lines %d:%d", line, line+9), mdz), bgzip},
		{"cat, 4 KiB of ten times the text", words(fmt.Sprintf("mdz cat --bytes %d:4K", int64(len(text))*11/2), in("tenfold.mdz")), bgzip},
		{"compress 10 KB", words("mdz compress -c", in("short")), empty},
		{"decompress 10 KB", words("mdz decompress -c", in("short.mdz")), empty},
	}, err
}
