//! The files of the page. They are part of the binary, so no path reaches the disk.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use include_dir::{Dir, include_dir};

static PAGE: Dir<'_> = include_dir!("$OUT_DIR/page");

pub(crate) async fn file(uri: Uri) -> Response {
    let path = uri.path().strip_prefix('/').filter(|path| !path.is_empty()).unwrap_or("index.html");
    let Some(file) = PAGE.get_file(path) else {
        return (StatusCode::NOT_FOUND, "The playground has no such page.\n").into_response();
    };
    let media_type = mime_guess::from_path(path).first_or_octet_stream();
    ([(CONTENT_TYPE, media_type.as_ref())], file.contents()).into_response()
}
