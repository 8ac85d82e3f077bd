//! Text with places where it may break, and its printing at a given width.
//!
//! A group goes on one line if it fits there, whatever follows it. That lets a `;` or `)` pass
//! the margin, as it does in upstream's output, and is why no ready-made printer will do.

pub(crate) const MARGIN: usize = 100;
const INDENT: usize = 4;
/// The width of whatever cannot be on one line.
const UNBOUNDED: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(crate) enum Piece<'t> {
    Text(&'t str),
    /// Dropped at the start of a line.
    Space,
    /// A line break if its group is broken, and otherwise this text.
    Break(&'static str),
    /// Text that appears only if its group is broken.
    IfBroken(&'static str),
    /// Ends the line, unless it has just ended.
    Newline,
    BlankLine,
    BlankLineIfBroken,
    /// Breaks the groups around it, and prints nothing.
    BreakGroup,
    Comment(&'t str, Placement),
    Open(Region),
    /// Ends the part of the enclosing [`Region::Hanging`] that belongs on its first line.
    HeadEnd,
    Close,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placement {
    /// After the code on its line, and this many spaces.
    Trailing(usize),
    /// Below a trailing comment, in the same column.
    Continuing,
    OwnLine,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Region {
    Group,
    /// A group after a space, which moves to the next line if that keeps it, or its head, whole.
    Hanging,
    Indented,
    /// Its lines start in the column where it does.
    Aligned,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    indent: usize,
    is_flat: bool,
}

pub(crate) fn print(pieces: &[Piece]) -> String {
    let widths = region_widths(pieces);
    let mut page = Page::default();
    let mut frame = Frame::default();
    let mut outer = Vec::new();
    for (&piece, &width) in pieces.iter().zip(&widths) {
        match piece {
            Piece::Text(text) => page.write(text),
            Piece::Space => page.pad(" "),
            Piece::Break(text) if frame.is_flat => page.pad(text),
            Piece::Break(_) | Piece::Newline => page.end_lines(1, frame.indent),
            Piece::IfBroken(_) | Piece::BlankLineIfBroken if frame.is_flat => {}
            Piece::BreakGroup | Piece::HeadEnd => {}
            Piece::IfBroken(text) => page.write(text),
            Piece::BlankLine | Piece::BlankLineIfBroken => page.end_lines(2, frame.indent),
            Piece::Comment(text, placement) => page.comment(text, placement, frame.indent),
            Piece::Open(region) => {
                outer.push(frame);
                frame = page.open(region, width, frame);
            }
            Piece::Close => frame = outer.pop().unwrap_or_default(),
        }
    }
    if !page.text.is_empty() {
        page.text.push('\n');
    }
    page.text
}

/// The room that a region takes on one line.
#[derive(Clone, Copy, Default)]
struct Width {
    whole: usize,
    head: usize,
}

/// At each `Open`, the width of its region.
fn region_widths(pieces: &[Piece]) -> Vec<Width> {
    let mut widths = vec![Width::default(); pieces.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let width = match *piece {
            Piece::Text(text) if text.contains('\n') => UNBOUNDED,
            Piece::Text(text) | Piece::Break(text) => text.chars().count(),
            Piece::Space => 1,
            Piece::IfBroken(_) | Piece::BlankLineIfBroken => 0,
            Piece::Newline | Piece::BlankLine | Piece::BreakGroup | Piece::Comment(..) => UNBOUNDED,
            Piece::Open(region) => {
                widths[index].whole = usize::from(region == Region::Hanging);
                open.push(index);
                continue;
            }
            Piece::HeadEnd => {
                let mut head = 0usize;
                for &start in open.iter().rev() {
                    head = head.saturating_add(widths[start].whole);
                    if matches!(pieces[start], Piece::Open(Region::Hanging)) {
                        widths[start].head = head;
                        break;
                    }
                }
                continue;
            }
            Piece::Close => open.pop().map_or(0, |start| widths[start].whole),
        };
        if let Some(&start) = open.last() {
            widths[start].whole = widths[start].whole.saturating_add(width);
        }
    }
    widths
}

/// Holds line breaks back until text follows, so that they merge and leave no spaces behind.
#[derive(Default)]
struct Page {
    text: String,
    /// Where the next text will start.
    column: usize,
    pending_breaks: usize,
    comment_column: usize,
}

impl Page {
    fn write(&mut self, text: &str) {
        if self.pending_breaks > 0 && !self.text.is_empty() {
            self.trim();
            self.text.extend(std::iter::repeat_n('\n', self.pending_breaks));
            self.text.extend(std::iter::repeat_n(' ', self.column));
        }
        self.pending_breaks = 0;
        self.text.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + text.chars().count(),
        };
    }

    fn pad(&mut self, spaces: &str) {
        if self.pending_breaks == 0 {
            self.write(spaces);
        }
    }

    fn trim(&mut self) -> usize {
        let length = self.text.len();
        self.text.truncate(self.text.trim_end_matches(' ').len());
        length - self.text.len()
    }

    fn end_lines(&mut self, count: usize, indent: usize) {
        self.pending_breaks = self.pending_breaks.max(count);
        self.column = indent;
    }

    fn comment(&mut self, text: &str, placement: Placement, indent: usize) {
        match placement {
            Placement::Trailing(spaces) => {
                self.pending_breaks = 0;
                self.trim();
                self.text.extend(std::iter::repeat_n(' ', spaces));
                let line = self.text.rsplit('\n').next().unwrap_or_default();
                self.comment_column = line.chars().count();
            }
            Placement::Continuing => self.end_lines(1, self.comment_column),
            Placement::OwnLine => self.end_lines(1, indent),
        }
        self.write(text);
        self.end_lines(1, indent);
    }

    fn open(&mut self, region: Region, width: Width, outer: Frame) -> Frame {
        let fits_at = |column: usize| column.saturating_add(width.whole) <= MARGIN;
        let is_head_split =
            width.head > 0 && width.head != UNBOUNDED && self.column + width.head > MARGIN;
        let is_flat = outer.is_flat || fits_at(self.column);
        let deeper = outer.indent + INDENT;
        // A hanging region's width counts its space, which the next line does not need.
        let fits_below = fits_at(deeper - 1);
        match region {
            Region::Group => Frame { is_flat, ..outer },
            Region::Indented => Frame { indent: deeper, ..outer },
            Region::Aligned => Frame { indent: self.column, ..outer },
            Region::Hanging
                if self.pending_breaks > 0 || (!is_flat && (fits_below || is_head_split)) =>
            {
                self.end_lines(1, deeper);
                Frame { indent: deeper, is_flat: fits_below }
            }
            Region::Hanging => {
                self.pad(" ");
                Frame { is_flat, ..outer }
            }
        }
    }
}
