//! The boundary, as JavaScript sees it, in a browser.
