//! A scheme as source code in other languages.
