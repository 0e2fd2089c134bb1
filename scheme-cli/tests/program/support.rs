use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// An empty folder in which to run the program.
pub struct Folder(TempDir);

pub struct Reply {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn mepde(&self, arguments: &str) -> Reply {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mepde"));
        let output = command.args(shlex::split(arguments).unwrap()).current_dir(&self.0).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Reply { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let reply = self.mepde(&format!("--json {arguments}"));
        assert_eq!(reply.status, 0, "{arguments}: {}{}", reply.err, reply.out);
        serde_json::from_str(&reply.out).unwrap()
    }

    /// The numbers of a `.npy` file of `f64`.
    pub fn array(&self, name: &str) -> Vec<f64> {
        let bytes = self.read(name);
        let data = &bytes[10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]))..];
        data.as_chunks().0.iter().map(|&number| f64::from_le_bytes(number)).collect()
    }

    /// The run must succeed with a warning that has these words, in its JSON and on standard error.
    #[track_caller]
    pub fn warns(&self, arguments: &str, words: &str) -> Value {
        let reply = self.mepde(&format!("--json {arguments}"));
        assert_eq!(reply.status, 0, "{arguments}: {}", reply.err);
        let summary: Value = serde_json::from_str(&reply.out).unwrap();
        let mut warnings = summary["warnings"].as_array().unwrap().iter().filter_map(Value::as_str);
        let warning = warnings.find(|warning| warning.contains(words));
        let warning = warning.unwrap_or_else(|| panic!("{arguments}: {}", summary["warnings"]));
        assert!(reply.err.contains(&format!("warning: {warning}")), "{}", reply.err);
        summary
    }

    /// The run must succeed with no warning.
    #[track_caller]
    pub fn quietly(&self, arguments: &str) -> Value {
        let summary = self.json(arguments);
        assert_eq!(summary["warnings"], serde_json::json!([]), "{arguments}");
        summary
    }

    /// The command must end with this status, and say these words.
    #[track_caller]
    pub fn fails(&self, status: i32, arguments: &str, words: &str) {
        let reply = self.mepde(arguments);
        assert!(
            reply.status == status && reply.err.contains(words),
            "{arguments}: {} {}",
            reply.status,
            reply.err
        );
    }
}

#[track_caller]
pub fn json(arguments: &str) -> Value {
    Folder::new().json(arguments)
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
