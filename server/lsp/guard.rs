//! Starts each handler as its message arrives, and turns a panic into an error reply.

use std::panic::AssertUnwindSafe;
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::{BoxFuture, ready};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ExitedError, LanguageServer, LspService};
use tower_service::Service;

/// The notifications that the transport puts in place of what it cannot read.
pub const NOT_JSON: &str = "$/mixfix/notJson";
pub const NOT_A_MESSAGE: &str = "$/mixfix/notAMessage";

pub struct Guard<S>(pub LspService<S>);

impl<S: LanguageServer> Service<Request> for Guard<S> {
    type Response = Option<Response>;
    type Error = ExitedError;
    type Future = BoxFuture<'static, Result<Option<Response>, ExitedError>>;

    fn poll_ready(&mut self, context: &mut Context) -> Poll<Result<(), ExitedError>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let refuse = |error| ready(Ok(Some(Response::from_error(Id::Null, error)))).boxed();
        match request.method() {
            NOT_JSON => return refuse(Error::parse_error()),
            NOT_A_MESSAGE => return refuse(Error::invalid_request()),
            _ => {}
        }
        let id = request.id().cloned();
        // tower-lsp would drop it, as it may a notification.
        if request.method().starts_with("$/")
            && let Some(id) = id.clone()
        {
            return ready(Ok(Some(Response::from_error(id, Error::method_not_found())))).boxed();
        }
        let on_panic = |_| Ok(id.map(|id| Response::from_error(id, Error::internal_error())));
        let handler = AssertUnwindSafe(self.0.call(request)).catch_unwind();
        let mut reply = handler.map(|outcome| outcome.unwrap_or_else(on_panic)).boxed();
        // Whatever a handler does before its first await thus happens in the order of the messages.
        match (&mut reply).now_or_never() {
            Some(done) => ready(done).boxed(),
            None => reply,
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use tower_lsp::jsonrpc::{ErrorCode, Result};

    use super::super::backend::Backend;
    use super::*;

    async fn panic_at_once(_: &Backend) -> Result<()> {
        panic!("on purpose")
    }

    async fn panic_later(backend: &Backend) -> Result<()> {
        tokio::task::yield_now().await;
        panic_at_once(backend).await
    }

    #[tokio::test]
    async fn a_panic_in_one_handler_leaves_the_server_answering() {
        let builder = LspService::build(Backend::new).custom_method("atOnce", panic_at_once);
        let mut guard = Guard(builder.custom_method("later", panic_later).finish().0);
        let mut error_of = async |request| guard.call(request).await.unwrap().unwrap().error().map(|error| error.code);
        let initialize = Request::build("initialize").params(json!({ "capabilities": {} }));
        assert_eq!(error_of(initialize.id(1).finish()).await, None);
        assert_eq!(error_of(Request::build("atOnce").id(2).finish()).await, Some(ErrorCode::InternalError));
        assert_eq!(error_of(Request::build("later").id(3).finish()).await, Some(ErrorCode::InternalError));
        assert_eq!(error_of(Request::build("shutdown").id(4).finish()).await, None);
    }
}
