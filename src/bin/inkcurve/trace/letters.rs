//! Hands the letters of a book's pages on to later ones.
//!
//! Each page knows those of a fixed number of the first pages, and waits for them. So the pages between can be traced
//! at the same time, and the result does not depend on the threads.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Condvar, Mutex, PoisonError};

use inkcurve::Letters;

use crate::workers::lock;

/// The most pages just before one whose letters it does not know.
const LONGEST_LEAD: usize = 15;

/// Where a page lies in a PDF of several.
#[derive(Clone, Copy)]
pub struct InBook {
    /// A number that the book's pages share.
    pub book: usize,
    /// From 0, and the number of pages if that is known.
    pub position: usize,
    pub length: Option<usize>,
}

/// The books that are being traced.
#[derive(Default)]
pub struct Books {
    open: Mutex<BTreeMap<usize, Book>>,
    progress: Condvar,
}

#[derive(Default)]
struct Book {
    /// The number of first pages that are done, and what was known after each of the last of them, from the latest.
    done: usize,
    known: VecDeque<Letters>,
    /// The letters of later pages that are done, by their positions.
    ahead: BTreeMap<usize, Letters>,
}

/// A page that is being traced. It is done when it is dropped, so none waits for a page that has failed.
pub struct Turn<'a> {
    books: &'a Books,
    page: InBook,
    letters: Letters,
}

impl Books {
    /// Each page must take its turn.
    pub fn turn(&self, page: InBook) -> Turn<'_> {
        Turn { books: self, page, letters: Letters::default() }
    }
}

impl Turn<'_> {
    /// The letters that the page may take. It replaces them with its own.
    pub fn letters(&mut self) -> &mut Letters {
        let InBook { book, position, .. } = self.page;
        // Most letters are found on the first few pages, so those have a short lead.
        let needed = position - (position / 2).min(LONGEST_LEAD);
        let is_behind = |open: &mut BTreeMap<usize, Book>| open.entry(book).or_default().done < needed;
        let open = self.books.progress.wait_while(lock(&self.books.open), is_behind);
        let book = &open.unwrap_or_else(PoisonError::into_inner)[&book];
        self.letters = book.known.get(book.done - needed).cloned().unwrap_or_default();
        &mut self.letters
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut open = lock(&self.books.open);
        let book = open.entry(self.page.book).or_default();
        book.ahead.insert(self.page.position, std::mem::take(&mut self.letters));
        while let Some(letters) = book.ahead.remove(&book.done) {
            let mut known = book.known.front().cloned().unwrap_or_default();
            known.learn(letters);
            book.known.push_front(known);
            book.known.truncate(LONGEST_LEAD + 1);
            book.done += 1;
        }
        if Some(book.done) == self.page.length {
            open.remove(&self.page.book);
        }
        self.books.progress.notify_all();
    }
}
