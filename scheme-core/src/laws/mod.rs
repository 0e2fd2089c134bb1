//! Conservation laws, solved wave by wave.
