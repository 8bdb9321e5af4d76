from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView

from semcompliance.accounts.access import Can, allow


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match an account that may sign in."
    }


sign_in = allow(Can.VISIT)(
    LoginView.as_view(
        template_name="accounts/sign_in.html",
        authentication_form=SignInForm,
        extra_context={"single_sign_on": bool(settings.OIDC_ISSUER)},
    )
)
sign_out = allow(Can.VISIT)(LogoutView.as_view())
