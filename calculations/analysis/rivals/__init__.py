"""Why a system differs: rival calculations, tried on a sample of a check's results and then on all of them."""
