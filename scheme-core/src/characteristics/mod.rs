//! Methods of characteristics.
