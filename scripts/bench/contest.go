package main

import "slices"

// A contest sets one mdz command against peers.
type contest struct {
	work  string
	mdz   command
	peers []peer
}

// A peer's name starts with the program that it needs. It has no command if its input could not be made.
type peer struct {
	name    string
	command command
}

// against returns a contest with one peer.
func against(work string, mdz command, name string, other command) contest {
	return contest{work, mdz, []peer{{name, other}}}
}

// on adds a peer's input file to its command, or returns nil if there is no such file.
func (c command) on(file string) command {
	if file == "" {
		return nil
	}
	return append(slices.Clone(c), file)
}

func (b *bench) printContests(title string, contests []contest) error {
	printHeader(title, "Work", "mdz, ms", "Its CPU", "Peer", "Peer, ms", "Its CPU", "Speed ratio")
	for _, c := range contests {
		if err := b.printContest(c); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) printContest(c contest) error {
	commands := []command{c.mdz}
	var names []string
	for _, p := range c.peers {
		if p.command != nil && b.has(p.name) {
			commands = append(commands, p.command)
			names = append(names, p.name)
		}
	}
	results, err := b.race(commands...)
	if err != nil {
		return err
	}
	own := results[0]
	ownCells := []string{c.work, milliseconds(own.time), milliseconds(own.cpu)}
	if len(names) == 0 {
		printRow(append(ownCells, "", "", "", "")...)
	}
	for i, name := range names {
		other := results[i+1]
		printRow(append(ownCells, name, milliseconds(other.time), milliseconds(other.cpu), twoPlaces(other.time.Seconds()/own.time.Seconds()))...)
		ownCells = []string{"", "", ""}
		if other.lines != own.lines {
			b.note("For %s mdz printed %d lines, and %s printed %d.", c.work, own.lines, name, other.lines)
		}
	}
	return nil
}
