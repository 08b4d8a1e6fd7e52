//! What JavaScript gets back.

use byte2js::{Diagnostic, Output};
use serde::Serialize;

#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub enum Response {
    Compiled { code: String, source_map: Option<String>, declarations: Option<String>, warnings: Vec<Message> },
    Failed { error: Message },
}

#[derive(Serialize)]
pub struct Message {
    /// All of it, as the command prints it.
    text: String,
    title: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    hints: Vec<String>,
}

impl From<Result<Output, Diagnostic>> for Response {
    fn from(result: Result<Output, Diagnostic>) -> Self {
        match result {
            Ok(Output { code, source_map, declarations, warnings, .. }) => {
                let warnings = warnings.into_iter().map(Message::from).collect();
                Self::Compiled { code, source_map, declarations, warnings }
            }
            Err(error) => Self::Failed { error: error.into() },
        }
    }
}

impl From<Diagnostic> for Message {
    fn from(diagnostic: Diagnostic) -> Self {
        let (line, column) = diagnostic.position().unzip();
        Self {
            text: diagnostic.to_string(),
            title: diagnostic.title().to_owned(),
            file: diagnostic.file().map(str::to_owned),
            line,
            column,
            hints: diagnostic.hints().to_vec(),
        }
    }
}
