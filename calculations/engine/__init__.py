"""Formula trees and tables in; exact values, and the working behind them, out."""
