from django.contrib.auth.views import LoginView, LogoutView

from semcompliance.accounts.access import Can, allow

sign_in = allow(Can.VISIT)(LoginView.as_view(template_name="accounts/sign_in.html"))
sign_out = allow(Can.VISIT)(LogoutView.as_view())
